import { Client, type CombinedError, fetchExchange, mapExchange, subscriptionExchange } from 'urql';
import { session, signOut } from './session.js';
import { openSocket } from './socket.js';
import { Store } from './store.js';

export const GRAPHQL_URL = new URL('graphql', location.href).href;

export const errorText = ({ graphQLErrors }: CombinedError): string =>
  graphQLErrors.map(({ message }) => message).join(' ') || 'The gateway cannot be reached.';

function connect(token: string): { client: Client; close: () => void } {
  const authorization = `Bearer ${token}`;
  const { socket, close } = openSocket(GRAPHQL_URL, authorization);
  const client = new Client({
    url: GRAPHQL_URL,
    fetchOptions: { headers: { authorization } },
    preferGetMethod: false,
    exchanges: [
      mapExchange({
        onError(error) {
          const refused = (error.response as Response | undefined)?.status === 401;
          if (refused && session.get().token === token) signOut(errorText(error));
        },
      }),
      subscriptionExchange({
        forwardSubscription: (request) => ({
          subscribe: (sink) => ({
            unsubscribe: socket.subscribe({ ...request, query: request.query ?? '' }, sink),
          }),
        }),
      }),
      fetchExchange,
    ],
  });
  return { client, close };
}

/** The client of the token that is signed in. */
export const api = new Store<ReturnType<typeof connect> | null>(null);

export function connectWhileSignedIn(): void {
  const reconnect = (): void => {
    const { token } = session.get();
    api.get()?.close();
    api.set(token ? connect(token) : null);
  };
  reconnect();
  session.listen(reconnect);
}
