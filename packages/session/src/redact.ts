/** A stranger may watch, but learns no feed's address, no error's text and no file's path. */
import type { Profile } from '@datablock/core';
import type { ServedProfile, SourceStatus, Status } from '@datablock/proto';

/** Numbers a source by its place among `sources`. Even a service's name holds the place that it is asked about. */
export function redactSourceName(name: string, sources: readonly SourceStatus[]): string {
  // Only a bare word, such as push, tells nothing.
  if (/^\w+$/.test(name)) return name;
  const index = sources.findIndex((source) => source.name === name);
  return index < 0 ? 'an earlier source' : `source ${index + 1}`;
}

export function redactStatus(status: Status): Status {
  const { sources, notices, heardFrom } = status;
  const nameOf = (name: string) => redactSourceName(name, sources);
  return {
    ...status,
    // The fields are listed one by one, so that a field added to the wire is not told by accident.
    sources: sources.map(({ name, state, lastHeard, credit }) => ({ name: nameOf(name), state, lastHeard, credit })),
    // A notice's cause follows a colon, and may quote the system.
    notices: notices.map((notice) => notice.replace(/: .*/s, '.')),
    heardFrom: heardFrom && {
      id: heardFrom.id,
      sources: heardFrom.sources.map(({ name, time }) => ({ name: nameOf(name), time })),
    },
  };
}

/** The page fetches a layer by its digest, so it has no need of the file's name. */
export function redactProfile({ json, layerDigests }: ServedProfile): ServedProfile {
  const profile = JSON.parse(json) as Profile;
  const layers = profile.layers.map((layer, i) => ({ ...layer, file: `layers/${layerDigests[i]}` }));
  return { json: JSON.stringify({ ...profile, $schema: undefined, layers }), layerDigests };
}
