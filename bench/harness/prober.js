// Asks one query over and over, from a process that has nothing else to do, and tells how long the answers took.
import { setTimeout as sleep } from 'node:timers/promises';

const [url, token, body] = process.argv.slice(2);
const headers = { 'content-type': 'application/json', authorization: `Bearer ${token}` };
const PAUSE_MS = 20;

async function ask() {
  const start = performance.now();
  const answer = await (await fetch(`${url}/graphql`, { method: 'POST', headers, body })).json();
  if (answer.errors) throw new Error(JSON.stringify(answer.errors));
  return performance.now() - start;
}

let isWanted = true;
process.on('message', () => (isWanted = false));
await ask();
process.send('ready');
const latencies = [];
while (isWanted) {
  latencies.push(await ask());
  await sleep(PAUSE_MS);
}
process.send(latencies, () => process.exit());
