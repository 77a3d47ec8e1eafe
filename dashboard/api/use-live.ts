import { useEffect, useState } from 'react';
import { type AnyVariables, type CombinedError, type TypedDocumentNode, useClient } from 'urql';
import { type Freshness, watchQuery } from './watch-query.js';

export interface Live<Data, Variables = unknown> {
  /** The last answer. It stays through errors, and while other variables are being asked. */
  data?: Data;
  /** Those that `data` answers. */
  variables?: Variables;
  error?: CombinedError;
}

export function useLive<Data, Variables extends AnyVariables>(
  query: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
  freshness: Freshness = {},
): Live<Data, Variables> {
  const client = useClient();
  const [live, setLive] = useState<Live<Data, Variables>>({});
  // Callers pass literals, so their text tells whether they changed.
  const wanted = JSON.stringify([variables, freshness]);

  useEffect(() => {
    const [variables, freshness] = JSON.parse(wanted) as [Variables, Freshness];
    return watchQuery(client, query, variables, freshness, ({ data, error }) =>
      setLive((last) => (data ? { data, variables, error } : { ...last, error })),
    );
  }, [client, query, wanted]);

  return live;
}
