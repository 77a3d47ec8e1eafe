import type { ReactNode } from 'react';
import { useAddress } from '../shell/address.js';

/** Logs are shown newest first, and so are paged backwards. */
const WORDS = { before: ['Newest', 'Older'], after: ['First', 'Next'] };

interface Props {
  /** The parameter of the address that holds the cursor. */
  param: keyof typeof WORDS;
  page: { more: boolean; next?: string | null };
}

export function Pager({ param, page }: Props): ReactNode {
  const { params, hrefWith } = useAddress();
  const [back, onward] = WORDS[param];
  if (!page.more && !params[param]) return null;
  return (
    <nav className="card-foot row" aria-label="Pages">
      <span className="grow">{params[param] && <a href={hrefWith({ [param]: null })}>← {back}</a>}</span>
      {page.more && <a href={hrefWith({ [param]: page.next })}>{onward} →</a>}
    </nav>
  );
}
