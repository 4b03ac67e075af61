import type { FastifyPluginCallback } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import type { TSchema } from 'typebox';
import type { SerialOptions } from '../../serial/options.js';
import { buildSerializer, buildValidator, serializerAround, validatorAround } from './compilers.js';
import { addCborParser, readBodiesOf } from './requests.js';
import { writeResponsesOf } from './responses.js';

export interface CborPluginOptions {
  readonly serial?: SerialOptions;
}

const plugin: FastifyPluginCallback<CborPluginOptions> = (app, { serial = {} }, done) => {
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
    if (serializer) route.serializerCompiler = serializerAround(serializer);
    readBodiesOf(route, options);
    // A response leaves out what its schema does not name, as with Fastify's own serializer.
    writeResponsesOf(route, { ...options, unknownKeys: 'ignore' });
  });
  done();
};

/** Lets the routes that are added after it take and response CBOR as well as JSON, by their schemas. */
export const cborPlugin = fastifyPlugin(plugin, { name: 'tagwire', fastify: '5.x' });
