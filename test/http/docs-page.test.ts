import { expect, test } from 'vitest';
import { useService } from '../support/service.js';

const service = useService();

test.each(['/docs', '/docs/', '/docs/static/index.html'])(
  '%s is the page, under a strict policy',
  async (path) => {
    const response = await fetch(service.origin + path);
    expect(await response.text()).toContain('<title>Tagwire API</title>');
    expect(response.headers.get('content-security-policy')).toMatch(/^default-src 'none'/);
    expect(response.headers.get('content-security-policy')).not.toMatch(/unsafe|http|\*/);
  },
);
