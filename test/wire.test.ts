/** These tests read stored messages of wire version 1. The samples never change, and a new field gets a new one. */
import { publicFrame, sampleFrame } from '@datablock/core';
import * as codec from '@datablock/proto';
import { Plan } from '@datablock/proto';
import protobuf from 'protobufjs';
import { expect, test } from 'vitest';
import { readClientMessage } from '../apps/server/src/workers/client-message.ts';
import { readRepoFile } from './testing/manual.ts';

const linesOf = (name) =>
  readRepoFile(`test/fixtures/${name}.jsonl`)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const bytesOf = ({ base64 }) => Buffer.from(base64, 'base64');

/** There is a sample of each kind of message, with a distinct value in every field. */
const samples = linesOf('wire-1-fields');

test.for(samples.map((sample) => [sample.type, Object.keys(sample.means)[0], sample]))(
  'a stored %s with %s means what it did, and is still written so',
  ([type, , sample]) => {
    expect(codec[`decode${type}`](bytesOf(sample))).toMatchObject(sample.means);
    expect(Buffer.from(codec[`encode${type}`](sample.means)).toString('base64')).toBe(sample.base64);
  },
);

test('every field of the wire is in a stored sample', () => {
  const wire = protobuf.parse(readRepoFile('proto/wire.proto')).root.resolveAll().lookup('wire');
  const unseen = new Set(wire.nestedArray.flatMap((type) => type.fieldsArray ?? []));
  function see(type, message) {
    for (const field of type.fieldsArray.filter(({ name }) => name in message)) {
      unseen.delete(field);
      if (field.resolvedType?.fields) for (const part of [message[field.name]].flat()) see(field.resolvedType, part);
    }
  }
  for (const { type, means } of samples) see(wire.lookupType(type), means);
  expect([...unseen].map(({ fullName }) => fullName)).toEqual([]);
});

test('a stored conversation is still understood by both sides, and draws the same frames', () => {
  const plan = new Plan();
  let settings;
  let labels = 0;
  for (const line of linesOf('wire-1-conversation')) {
    if (line.type === 'ClientMessage') {
      settings = readClientMessage(bytesOf(line)).settings ?? settings;
    } else if (line.type === 'ServerMessage') {
      const { hello, update } = codec.decodeServerMessage(bytesOf(line));
      if (hello) expect(hello.version).toBe(codec.WIRE_VERSION);
      if (update) plan.receive(update);
    } else {
      const { targets } = publicFrame(sampleFrame(plan, plan.advance(line.time), settings.view), line.time, settings);
      expect(targets.map(({ id, x, y, label }) => ({ id, x, y, label }))).toEqual(line.targets);
      labels += targets.filter(({ label }) => label).length;
    }
  }
  expect(labels).toBeGreaterThan(10);
});
