import { customElement } from "lit/decorators.js";
import { PagePart } from "../../page-part.js";

@customElement("dump-tab")
export class DumpTab extends PagePart {}
