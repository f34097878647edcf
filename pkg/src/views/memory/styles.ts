import { css } from "lit";

export const styles = css`
  .bar {
    flex-wrap: wrap;
    padding-block: 3px;
  }
  .bar h2 {
    margin-right: 6px;
  }
  .bar h2:not(:has(+ .zoom)) {
    margin-right: auto;
  }
  .zoom {
    display: flex;
    margin-right: auto;
    padding: 1px;
    border-radius: 8px;
    background: var(--hg-well);
  }
  .zoom button.quiet {
    min-height: 24px;
    color: var(--hg-muted);
    font-size: 11px;
  }
  .zoom button.quiet[aria-pressed="true"] {
    border-color: var(--hg-line);
    background: var(--hg-panel);
    color: var(--hg-accent);
    font-weight: 650;
  }
  .toggles {
    display: flex;
    flex-wrap: wrap;
    gap: 0 4px;
  }
  button.quiet.toggle {
    gap: 4px;
    padding: 0 4px;
    color: var(--hg-muted);
    font-size: 11px;
  }
  .toggle::before {
    content: "";
    width: 8px;
    height: 8px;
    border: 1.5px solid var(--hue);
    border-radius: 2px;
  }
  button.quiet.toggle[aria-pressed="true"] {
    color: var(--hg-ink);
  }
  .toggle[aria-pressed="true"]::before {
    background: var(--hue);
  }
  .foot {
    min-height: 24px;
    margin-top: auto;
    padding: 0 12px 5px;
  }

  .close-up {
    padding: 0 12px 8px;
  }
  .close-up p {
    margin: 0;
    color: var(--hg-muted);
    font-size: 11px;
  }
  .close-up b {
    color: var(--hue);
    font-size: 13px;
  }
  .sum {
    margin-left: 12px;
    white-space: nowrap;
  }
  .sum code {
    font-size: 11px;
  }
  .foot b {
    color: var(--hg-ink);
  }
  /* Room for the longest caption, so that pointing moves nothing. */
  @media (max-width: 700px) {
    .foot {
      min-height: 58px;
    }
  }
`;
