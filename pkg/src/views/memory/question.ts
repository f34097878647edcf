import { css } from "lit";

/** For a question that opens on its answer, and for the objects that an answer names. */
export const question = css`
  summary {
    padding: 5px 0;
    color: var(--hg-accent);
    font-size: 12px;
    font-weight: 650;
    cursor: pointer;
  }
  summary:focus-visible {
    outline-offset: -2px;
  }
  p {
    margin: 0;
    font-size: 12.5px;
    line-height: 1.4;
    overflow-wrap: anywhere;
  }
  ol {
    margin: 0;
    padding: 0;
    list-style: none;
  }
`;
