import { randomBytes } from 'node:crypto';
import { Client } from './client.js';
import { Server } from './server.js';

export const TOKEN = randomBytes(32).toString('base64url');

/** One token makes all the load, so its rate is the one limit that is raised. */
const FLAGS = ['--port', '0', '--limit', 'requestsPerSecond=1000000'];

export const startGateway = (dataDir: string): Promise<Server> =>
  Server.start('bin/mediafleet.js', ['gateway', '--data', dataDir, ...FLAGS], {
    MEDIAFLEET_ADMIN_TOKEN: TOKEN,
  });

export const clientOf = ({ url }: Server): Client => new Client(url, TOKEN);
