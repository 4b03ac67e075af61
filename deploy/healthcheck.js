// The image's health check. It reads the same variables as the service.
const { TAGWIRE_PORT: port = 8080, TAGWIRE_TLS_CERT: certificate } = process.env;
const { get } = await import(certificate === undefined ? 'node:http' : 'node:https');

// The certificate names the service, not the loopback address.
get({ host: '127.0.0.1', port, path: '/healthz', rejectUnauthorized: false }, ({ statusCode }) => {
  process.exit(statusCode === 200 ? 0 : 1);
}).on('error', () => process.exit(1));
