import "../shared-styles.js";
import "../styles/shell.css";
import "./bench-page.css";
import "./bench-page.js";
