import { css } from "lit";

export const barStyles = css`
  :host {
    position: relative;
    container-type: inline-size;
  }
  :host([autosize]) .viewport {
    flex: none;
  }
  .bar {
    gap: 0 2px;
  }
  /* Its height is fixed, or the graph above would change its scale as the legend changes. */
  .foot {
    display: flex;
    flex: none;
    gap: 0 16px;
    align-content: center;
    align-items: center;
    height: 30px;
    padding: 0 12px;
    white-space: nowrap;
  }
  .colour,
  .actions {
    display: flex;
    gap: 5px;
    align-items: center;
  }
  .colour svg {
    width: 20px;
    height: 15px;
  }
  .hint,
  .key,
  .actions b {
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .hint {
    flex: 1;
  }
  .key {
    margin-left: auto;
  }
  .actions {
    width: 100%;
    color: var(--hg-ink);
  }
  .prompt {
    color: var(--hg-accent);
    line-height: 1.2;
    white-space: normal;
  }
  button[aria-pressed="true"] .icon {
    color: var(--hg-danger);
    fill: currentColor;
  }
  .spoken {
    position: absolute;
    margin: 0;
    clip-path: inset(50%);
  }
  @container (max-width: 620px) {
    .foot {
      flex-wrap: wrap;
      gap: 0 10px;
      height: 38px;
      overflow: hidden;
      font-size: 11px;
      line-height: 16px;
    }
    .hint {
      white-space: normal;
    }
    .hint + .key {
      display: none;
    }
  }
  @container (max-width: 440px) {
    span.tidy,
    .actions b,
    .actions button:not([aria-pressed]) .icon {
      display: none;
    }
    .actions {
      gap: 0;
      justify-content: space-between;
    }
    .actions button.quiet {
      min-height: 32px;
      padding: 0 5px;
    }
  }
`;
