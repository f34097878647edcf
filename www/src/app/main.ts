import { keepOffline } from "../hosting.js";
import "../shared-styles.js";
import "../styles/shell.css";
import "./your-app.css";
import "./your-app.js";

void keepOffline();
