import { Server as TlsServer } from 'node:tls';
import type { FastifyInstance } from 'fastify';
import { SchemaCatalog } from '../../operations/schemas/catalog.js';
import { forgetSchemasExcept } from '../../operations/schemas/compile.js';
import type { Service } from '../routes/context.js';
import { type Access, readCredentials } from '../security/access.js';
import { readTlsFiles } from '../security/tls.js';
import { type AppSettings, fromSetting } from '../settings.js';

export function readSchemas({ schemas }: AppSettings): SchemaCatalog {
  return fromSetting('schemas', () => new SchemaCatalog(schemas));
}

/** Reads all the files that the settings name, and uses them only if all can be used. */
export function reload({ server, log }: FastifyInstance, service: Service, access: Access): boolean {
  try {
    const credentials = readCredentials(service.settings);
    const schemas = readSchemas(service.settings);
    const tls = readTlsFiles(service.settings);
    if (tls !== undefined && server instanceof TlsServer) server.setSecureContext(tls);
    access.use(credentials);
    service.schemas = schemas;
    log.info(
      {
        keys: credentials.keys.length,
        tokens: credentials.tokenDigests.length,
        anchors: credentials.trust.anchors?.all.length ?? 0,
        crls: credentials.trust.crls?.items.length ?? 0,
      },
      'keyring read, and the other files too',
    );
    return true;
  } catch (caught) {
    log.error({ reason: (caught as Error).message }, 'a file cannot be used, and all the old ones stay');
    return false;
  } finally {
    forgetSchemasExcept(service.schemas.all);
  }
}
