/** This worker reads one file, and then serves it to the page as a server would. */
import { loadHistory, surveyHistory } from '@datablock/history';
import { encodeServerMessage } from '@datablock/proto';
import { initialPlayback, openLocalPlanner, Session, type SessionContext } from '@datablock/session';
import type { FromSession, FromWorker, ToSession, ToWorker } from './messages.ts';
import { readFile } from './read.ts';

let context: SessionContext | undefined;

const post = (message: FromWorker) => postMessage(message);
const now = () => (performance.timeOrigin + performance.now()) / 1000;

function causeOf(error: unknown): string {
  if (error instanceof DOMException) return 'it cannot be read: it is a folder, or has been moved or changed';
  return error instanceof Error ? error.message : String(error);
}

async function load(file: File): Promise<void> {
  const notices: string[] = [];
  const reports = readFile(
    file,
    (text) => notices.push(text),
    (share) => post({ share }),
  );
  const history = await surveyHistory(await loadHistory(reports));
  context = {
    now,
    history,
    initialPlayback: await initialPlayback(history),
    openPlanner: openLocalPlanner,
  };
  post({ ready: true, notices });
}

function serve(context: SessionContext, port: MessagePort): void {
  const send = (message: FromSession) => port.postMessage(message);
  const session = new Session(context, {
    send: (message) => send(message instanceof Uint8Array ? message : encodeServerMessage(message)),
    congested: () => false,
  });
  port.onmessage = ({ data }: MessageEvent<ToSession>) => (data ? session.receive(data) : session.close());
  session.run().catch((error) => send(`The file cannot be played: ${causeOf(error)}`));
}

onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data instanceof File) load(data).catch((error) => post({ problem: causeOf(error) }));
  else if (context) serve(context, data);
};
