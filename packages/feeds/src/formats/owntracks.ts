import { KM_PER_HOUR } from '@datablock/core';
import type { Format } from '../decoder/format.ts';
import { withOwn } from '../table/own-values.ts';
import { isJsonObject, jsonNumber, type JsonObject, jsonString, splitJsonLog } from '../input/json.ts';
import { fromEpoch } from '../values/time.ts';

/** This format reads OwnTracks: the Recorder's `.rec` files and API responses, and logs of the apps' messages. */
export const owntracks: Format = {
  name: 'owntracks',
  recognises: ({ text }) =>
    /"_type"\s*:\s*"location"/.test(text) && /"tst"\s*:/.test(text) && !/"type"\s*:\s*"Feature/.test(text),
  decodeText(context) {
    let fileId: string | undefined;
    function add(message: JsonObject, line: number, prefix = '') {
      // Exports group messages in lists, or by user and device. A waypoint's coordinates are not the phone's.
      if (message._type !== 'location') {
        for (const inner of Object.values(message).flat()) if (isJsonObject(inner)) add(inner, line);
        return;
      }
      const [tid, user, device] = [message.tid, message.username, message.device].map(jsonString);
      // `mosquitto_sub -v` writes the topic before each message.
      const topic = /\bowntracks\/(.+)/.exec(jsonString(message.topic) ?? prefix)?.[1];
      const course = jsonNumber(message.cog);
      context.report(
        withOwn(
          {
            id: topic ?? (user && device ? `${user}/${device}` : tid || (fileId ??= context.uniqueId())),
            time: fromEpoch(jsonNumber(message.tst)),
            lat: jsonNumber(message.lat),
            lon: jsonNumber(message.lon),
            name: tid,
            altitude: jsonNumber(message.alt),
            speed: jsonNumber(message.vel) * KM_PER_HOUR,
            course: course < 0 ? undefined : course,
          },
          message,
          context,
        ),
        line,
      );
    }
    return splitJsonLog(context, add);
  },
};
