import { customElement } from "lit/decorators.js";
import { PagePart } from "../../page-part.js";

@customElement("logcat-tab")
export class LogcatTab extends PagePart {}
