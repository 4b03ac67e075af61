import { describe, expect, test } from 'vitest';
import { bytes, read } from '../support/codec.js';
import { CBOR, CBOR_SEQ, useService } from '../support/service.js';

const service = useService();
const cbor = (diag) => bytes(read('diag', diag));

test('a stream is interpreted', async () => {
  const body = Buffer.concat([cbor('4([-2, 1999])'), cbor("24(<<'a'>>)")]);
  const { text } = await service.post('/transcode?stream=true&interpret=true&bytes=text', body, CBOR_SEQ);
  expect(text).toBe('19.99\n"a"\n');
});

test('the envelope routes take both options, for JSON only', async () => {
  const unwrap = '/envelope/unwrap?tags=1000&interpret=true&bytes=text';
  expect((await service.post(`${unwrap}&to=json`, cbor("1000([100(0), 'a'])"), CBOR)).text).toBe(
    '["1970-01-01","a"]',
  );
  expect((await service.post(unwrap, cbor('1000(1)'), CBOR)).problem.code).toBe('bad-request');
  const wrap = '/envelope/wrap?tags=epoch-date&from=json&to=json&interpret=true';
  expect((await service.post(wrap, '1')).text).toBe('"1970-01-02"');
});

test('a schema keeps the width of a float, and its own spelling of bytes', async () => {
  const body = cbor(`{4: 65504.0_3, 7: 'hi', "x": 'hi'}`);
  const { text } = await service.post('/transcode?schema=cwt-claims&interpret=true&bytes=text', body, CBOR);
  expect(text).toBe('{"exp":65504.0,"cti":"aGk","x":"hi"}');
});

test('/inspect gives readable forms and text, up to any damage', async () => {
  const body = cbor("[100(0), 24(<<[1]>>), 'kind', 52(h'c0000201')]").subarray(0, -1);
  const { items } = JSON.parse((await service.post('/inspect', body, CBOR)).text);
  expect(
    items
      .filter(({ type }) => type === 'tag' || type === 'bytes')
      .map(({ readable, text, encloses }) => ({ readable, text, encloses })),
  ).toEqual([{ readable: '1970-01-01' }, { readable: '[1]', encloses: 'cbor' }, {}, { text: 'kind' }, {}]);
});

describe('SenML', () => {
  const [SENML_JSON, SENML_CBOR] = ['application/senml+json', 'application/senml+cbor'];
  const toCbor = (body, query = '') =>
    service.post(`/transcode${query}`, body, { 'content-type': SENML_JSON, accept: SENML_CBOR });
  const toJson = (body, query = '') =>
    service.post(`/transcode${query}`, body, { 'content-type': SENML_CBOR, accept: SENML_JSON });

  test('has the labels of RFC 8428, both ways', async () => {
    const json =
      '[{"bver":5,"bn":"a:","bt":1276020076.001,"bu":"A","bv":1,"bs":2.5,"n":"b","u":"V","v":120.1},{"vs":"x","s":1,"t":-5,"ut":60},{"vb":false},{"vd":"aGkgCg","ct":"0"}]';
    const pack =
      cbor(`[{-1: 5, -2: "a:", -3: 1276020076.001, -4: "A", -5: 1, -6: 2.5, 0: "b", 1: "V", 2: 120.1},
      {3: "x", 5: 1, 6: -5, 7: 60}, {4: false}, {8: h'6869200a', "ct": "0"}]`);
    expect(await toCbor(json)).toMatchObject({ body: pack, headers: { 'content-type': SENML_CBOR } });
    expect(await toJson(pack)).toMatchObject({ text: json, headers: { 'content-type': SENML_JSON } });
  });

  test('a decimal fraction is its exact number, and no loss', async () => {
    const pack = cbor(
      `[{2: 4([-2, 27315]), 6: 4([-9, 1700000000123456789]), 5: float'41bd999a', "x": 4([-1, 5])}]`,
    );
    expect((await toJson(pack, '?loss=reject')).text).toBe(
      '[{"v":273.15,"t":1700000000.123456789,"s":23.700000762939453,"x":0.5}]',
    );
    expect((await service.post('/validate?schema=senml', pack, CBOR)).status).toBe(200);
  });

  test.each([
    ['[{2: "a"}]', '/0/v'],
    ['[{2: 5([-1, 3])}]', '/0/v'],
    ['[{2: 4([1])}]', '/0/v'],
    ['[{-1: 4([0, 5])}]', '/0/bver'],
    ['[{8: "a"}]', '/0/vd'],
    ['[{"n": "a"}]', '/0/n'],
  ])('%s is refused at %s', async (diag, path) => {
    expect(await toJson(cbor(diag))).toMatchObject({ status: 422, problem: { path } });
  });

  test('one media type alone changes nothing, and the option needs none', async () => {
    const pack = cbor('[{0: "a"}]');
    const plain = { 'content-type': 'application/json' };
    expect(await service.post('/transcode', pack, { 'content-type': SENML_CBOR })).toMatchObject({
      text: '[{"0":"a"}]',
      headers: plain,
    });
    expect(await service.post('/transcode?schema=senml', pack, CBOR)).toMatchObject({
      text: '[{"n":"a"}]',
      headers: plain,
    });
    expect((await toJson(pack, '?to=diag')).headers['content-type']).not.toBe(SENML_JSON);
  });
});
