import { writeFileSync } from 'node:fs';
import { createApp } from 'tagwire/server';

const app = await createApp({ logLevel: 'silent' });
await app.ready();
writeFileSync('openapi/openapi.json', `${JSON.stringify(app.swagger(), null, 2)}\n`);
await app.close();
