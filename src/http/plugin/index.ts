import type { FastifyPluginCallback } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import type { TSchema } from 'typebox';
import type { SerialOptions } from '../../serial/options.js';
import { buildValidator } from './ajv.js';
import { writeAnswersOf } from './answers.js';
import { codecOf, jsonSchemaOf } from './codec.js';
import { addCborParser, readBodiesOf } from './requests.js';

export interface CborPluginOptions {
  readonly serial?: SerialOptions;
}

const plugin: FastifyPluginCallback<CborPluginOptions> = (app, { serial = {} }, done) => {
  addCborParser(app, serial);
  app.setSchemaController({ compilersFactory: { buildValidator } });
  app.addHook('onRoute', function (route) {
    const { body, response } = route.schema ?? {};
    if (body === undefined && response === undefined) return;
    const options = {
      ...serial,
      references: { ...(this.getSchemas() as Record<string, TSchema>), ...serial.references },
    };
    const bodySchema = jsonSchemaOf(body);
    if (bodySchema !== undefined) readBodiesOf(this, route, codecOf(bodySchema, options));
    const answers = Object.entries<unknown>({ ...(response as object) }).flatMap(([status, given]) => {
      const schema = jsonSchemaOf(given);
      // An answer leaves out what its schema does not name, as with Fastify's own serializer.
      return schema === undefined
        ? []
        : [[status.toLowerCase(), codecOf(schema, { ...options, unknownKeys: 'ignore' })] as const];
    });
    writeAnswersOf(route, new Map(answers));
  });
  done();
};

/** Lets the routes that are added after it take and answer CBOR as well as JSON, by their schemas. */
export const cborPlugin = fastifyPlugin(plugin, { name: 'tagwire', fastify: '5.x' });
