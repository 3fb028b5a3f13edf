/** This worker reads one file, and then serves it to the page as a server would. */
import { lookUpIn, type ReadOptions } from '@datablock/feeds';
import { loadHistory, surveyHistory } from '@datablock/history';
import { encodeServerMessage } from '@datablock/proto';
import { initialPlayback, Session, type SessionContext } from '@datablock/session';
import type { FromSession, FromWorker, ToSession, ToWorker } from './messages.ts';
import { problemOf, findTable, readerOf, readFile, readPreview } from './read.ts';

let context: SessionContext | undefined;

const post = (message: FromWorker) => postMessage(message);
const now = () => (performance.timeOrigin + performance.now()) / 1000;

async function load(file: File, options: ReadOptions): Promise<void> {
  const notices: string[] = [];
  const notice = (text: string) => void notices.push(text);
  const reader = readerOf(file, options, notice, (share) => post({ share }));
  const found = () => ({ format: reader.format, table: reader.table });
  try {
    const history = await surveyHistory(await loadHistory(readFile(reader, notice)));
    context = {
      now,
      history,
      lookUp: lookUpIn(),
      initialPlayback: await initialPlayback(history),
    };
    post({ ready: true, notices, ...found() });
  } catch (error) {
    post({ problem: problemOf(error), ...(reader.format ? found() : await findTable(file)) });
  }
}

function serve(context: SessionContext, port: MessagePort): void {
  const send = (message: FromSession) => port.postMessage(message);
  const session = new Session(context, {
    send: (message) => send(message instanceof Uint8Array ? message : encodeServerMessage(message)),
    congested: () => false,
  });
  port.onmessage = ({ data }: MessageEvent<ToSession>) => (data ? session.receive(data) : session.close());
  session.run().catch((error) => send(`The file cannot be played: ${problemOf(error)}`));
}

onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data instanceof MessagePort) {
    if (context) serve(context, data);
  } else if (data.preview) void readPreview(data.file, data.options).then((preview) => postMessage(preview));
  else void load(data.file, data.options);
};
