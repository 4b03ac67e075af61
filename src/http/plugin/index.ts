import type { FastifyInstance, FastifyPluginCallback } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import type { TSchema } from 'typebox';
import { checkOptions } from '../../core/options/check.js';
import { ANY } from '../../core/options/declare.js';
import { SERIAL_OPTIONS, type SerialOptions } from '../../serial/options.js';
import { buildSerializer, buildValidator, serializerAround, validatorAround } from './compilers.js';
import { addCborParser, readBodiesOf } from './requests.js';
import { writeResponsesOf } from './responses.js';
import { convertRequestSchemas, convertResponseSchemas } from './standard-schemas.js';

/** The options of `cborPlugin`. */
export interface CborPluginOptions {
  /** How bodies and responses are read and written, as for `withOptions`. */
  readonly serial?: Omit<SerialOptions, 'profile'>;
}

/** Not every body goes through a schema, so a profile could not be kept. */
const { profile: _profile, ...ROUTE_OPTIONS } = SERIAL_OPTIONS;
/** Fastify passes its own options of `register` on to the plugin. */
const OPTIONS = {
  serial: { type: 'object', properties: ROUTE_OPTIONS },
  prefix: ANY,
  logLevel: ANY,
  logSerializers: ANY,
} as const;

const plugin: FastifyPluginCallback<CborPluginOptions> = (app, options, done) => {
  try {
    checkOptions(OPTIONS, options);
    addCbor(app, options.serial ?? {});
  } catch (caught) {
    done(caught as Error);
    return;
  }
  done();
};

function addCbor(app: FastifyInstance, serial: SerialOptions): void {
  addCborParser(app, serial);
  app.setSchemaController({ compilersFactory: { buildValidator, buildSerializer } });
  app.addHook('onRoute', function (route) {
    const options = {
      ...serial,
      references: { ...(this.getSchemas() as Record<string, TSchema>), ...serial.references },
    };
    const [validator, serializer] = [
      route.validatorCompiler ?? this.validatorCompiler,
      route.serializerCompiler ?? this.serializerCompiler,
    ];
    if (validator) route.validatorCompiler = validatorAround(validator);
    else convertRequestSchemas(route);
    if (serializer) route.serializerCompiler = serializerAround(serializer);
    else convertResponseSchemas(route);
    readBodiesOf(route, options);
    // A response leaves out what its schema does not name, as with Fastify's own serializer.
    writeResponsesOf(route, { ...options, unknownKeys: 'ignore' });
  });
}

/**
 * Lets the routes that are added after it take and send CBOR as well as JSON, by their schemas.
 *
 * @example
 * const app = Fastify();
 * await app.register(cborPlugin);
 * app.post('/echo', { schema: { body: Type.Object({ data: Serial.Bytes() }) } }, ({ body }) => body);
 */
export const cborPlugin = fastifyPlugin(plugin, { name: 'tagwire', fastify: '5.x' });
