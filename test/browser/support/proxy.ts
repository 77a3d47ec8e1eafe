import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { onTestFinished } from 'vitest';

const PREFIX = '/tools/video';

/** Serves a gateway under a path, and can cut the browser off while the agents carry on. */
export async function startProxy({ port, token }) {
  const sockets = new Set();
  let open = true;
  const inner = ({ url }) => url.slice(PREFIX.length);

  const server = http.createServer((request, response) => {
    const { method, headers } = request;
    const onward = http.request(
      { host: '127.0.0.1', port, path: inner(request), method, headers },
      (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward).on('error', () => response.destroy());
  });
  server.on('upgrade', (request, socket) => {
    const onward = net.connect(port, '127.0.0.1');
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${inner(request)} HTTP/1.1\r\n${headers.join('')}\r\n`);
    socket.pipe(onward).pipe(socket);
    onward.on('error', () => socket.destroy());
    socket.on('error', () => onward.destroy()).on('close', () => onward.destroy());
  });
  server.on('connection', (socket) => (open ? sockets.add(socket) : socket.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');

  function cut() {
    open = false;
    for (const socket of sockets) socket.destroy();
  }

  /** As a pulled cable does: nothing passes, and nothing closes. */
  function silence() {
    open = false;
    for (const socket of sockets) socket.unpipe().pause();
  }

  onTestFinished(() => {
    cut();
    server.close();
  });
  return {
    url: `http://127.0.0.1:${server.address().port}${PREFIX}`,
    token,
    cut,
    silence,
    mend: () => (open = true),
  };
}
