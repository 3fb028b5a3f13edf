import { SaxesParser } from 'saxes';
import { type DecodeContext, type Decoder, InputError } from '../decoder/format.ts';
import { formatMegabytes, INPUT_LIMITS } from '../decoder/limits.ts';

/** An element's name is in lower case, and has no namespace prefix. */
interface XmlElement {
  name: string;
  attributes: Partial<Record<string, string>>;
  parent?: XmlElement;
  line: number;
}

interface Handlers {
  open(element: XmlElement): void;
  /** `text` is the text directly before the closing tag. */
  close(element: XmlElement, text: string): void;
  end(): void;
}

/** The parser would take a bare ampersand ("Tom & Jerry") for an entity, so this character stands in for it. */
const AMPERSAND = '\uf8f0';
const BARE_AMPERSAND = /&(?!#?\w{1,8};)/g;
const UNFINISHED_ENTITY = /&#?\w{0,8}$/;

export function hasXmlRoot(text: string, name: string): boolean {
  const root = /^\s*</.test(text) && /<(?:\w+:)?(\w+)[\s/>]/.exec(text.replace(/<!--[^]*?(-->|$)/g, ''));
  return !!root && root[1].toLowerCase() === name;
}

/** The SAX parser keeps what it can of a damaged file. It never expands entities that the file defines. */
export function parseXml(context: DecodeContext, handlers: Handlers): Decoder<string> {
  const parser = new SaxesParser();
  let current: XmlElement | undefined;
  let [text, rest] = ['', ''];
  let [depth, sinceTag] = [0, 0];
  let damaged = false;

  function close() {
    if (current) handlers.close(current, text.replaceAll(AMPERSAND, '&').trim());
    current = current?.parent;
    text = '';
    depth--;
  }
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > INPUT_LIMITS.depth)
      throw new InputError(`the XML on line ${parser.line} is nested more than ${INPUT_LIMITS.depth} deep`);
    current = { name: name.slice(name.indexOf(':') + 1).toLowerCase(), attributes, parent: current, line: parser.line };
    text = '';
    sinceTag = 0;
    handlers.open(current);
  });
  parser.on('closetag', close);
  parser.on('text', (more) => (text += more));
  parser.on('cdata', (more) => (text += more));
  parser.on('error', ({ message }) => {
    if (damaged || /XML declaration|entity/.test(message)) return;
    damaged = true;
    context.notice(`its XML is damaged or cut off at line ${parser.line}; what can be read is kept`);
  });

  return {
    push(chunk) {
      const all = rest + chunk;
      rest = UNFINISHED_ENTITY.exec(all.slice(-10))?.[0] ?? '';
      sinceTag += chunk.length;
      parser.write(all.slice(0, all.length - rest.length).replace(BARE_AMPERSAND, AMPERSAND));
      if (sinceTag > INPUT_LIMITS.valueLength)
        throw new InputError(`an XML element is larger than ${formatMegabytes(INPUT_LIMITS.valueLength)}`);
    },
    end() {
      parser.close();
      // The last text of a truncated file could be half a number, so it is dropped.
      text = '';
      while (current) close();
      handlers.end();
    },
  };
}
