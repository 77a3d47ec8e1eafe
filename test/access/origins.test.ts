import { once } from 'node:events';
import http from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestGateway } from '../support/gateway.js';
import { RawSocket } from './transports.js';

const [FRIEND, PUBLIC] = ['https://friend.example', 'https://fleet.example'];

let gateway;
beforeAll(async () => {
  gateway = await TestGateway.start({ allowedOrigins: [FRIEND], publicUrl: `${PUBLIC}/fleet` });
});
afterAll(() => gateway.close());

async function ask(headers, route = '/graphql?query={cursor}', method = 'GET') {
  const options = { method, headers: { authorization: `Bearer ${gateway.token}`, ...headers } };
  const [response] = await once(http.request(gateway.url + route, options).end(), 'response');
  return response.resume();
}

test.each([
  'https://other.example',
  'null',
  `${FRIEND}.other.example`,
  'http://friend.example',
  'http://127.0.0.1:1',
])('a page of %s is refused even with a token, over HTTP and WebSocket', async (origin) => {
  for (const route of ['/graphql?query={cursor}', '/metrics', '/export/changes.csv']) {
    for (const method of ['GET', 'POST', 'OPTIONS']) {
      const { statusCode, headers } = await ask({ origin }, route, method);
      expect([statusCode, headers['access-control-allow-origin']]).toEqual([403, undefined]);
    }
  }
  await expect(RawSocket.open(gateway, { origin })).rejects.toThrow('403');
});

test('X-Forwarded-Host is not believed without --trust-proxy', async () => {
  const { statusCode } = await ask({ origin: 'https://other.example', 'x-forwarded-host': 'other.example' });
  expect(statusCode).toBe(403);
});

test("the gateway's own pages and an allowed origin are served", async () => {
  for (const origin of [gateway.url, PUBLIC, FRIEND]) {
    expect((await ask({ origin })).statusCode).toBe(200);
    expect(await (await RawSocket.open(gateway, { origin })).request('{ cursor }')).toHaveProperty(
      'data.cursor',
    );
  }
});

test('an allowed origin passes the preflight, still needs a token, and can read the refusal', async () => {
  const asked = {
    origin: FRIEND,
    authorization: '',
    'access-control-request-headers': 'authorization,content-type',
  };
  const preflight = await ask(asked, '/graphql', 'OPTIONS');
  expect(preflight.statusCode).toBe(204);
  expect(preflight.headers['access-control-allow-headers']).toBe('authorization,content-type');
  expect(preflight.headers).not.toHaveProperty('access-control-allow-credentials');
  const refusal = await ask({ origin: FRIEND, authorization: '' });
  expect([refusal.statusCode, refusal.headers['access-control-allow-origin']]).toEqual([401, FRIEND]);
  expect((await ask({ origin: FRIEND })).headers['access-control-allow-origin']).toBe(FRIEND);
});

test('a mutation is not run from an address', async () => {
  const mutation = encodeURIComponent(
    'mutation { tokenCreate(input: { name: "a", role: ADMIN }) { secret } }',
  );
  expect((await ask({}, `/graphql?query=${mutation}`)).statusCode).toBe(405);
});
