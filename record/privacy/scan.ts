import { asWritten, stringEnd, unescaped } from './escapes.js';
import type { Role, RoleOf } from './key-names.js';
import { type Assignment, bareSecrets, isSignedParameter, looksRandom, secretsIn } from './keyed-values.js';
import type { KnownSecrets } from './known-secrets.js';
import { isJwt, shapesIn } from './shapes.js';
import { type Span, spanOf } from './span.js';

export interface Rules {
  roleOf: RoleOf;
  patterns: RegExp[];
  known: KnownSecrets;
  /** False only for text that holds no secret, at any depth. */
  suspects(text: string): boolean;
}

/** Each level of escapes doubles the backslashes, so only hostile text goes deeper. What does is masked whole. */
const MAX_DEPTH = 16;
const MAX_FRAMES = 256;
const OPENS_STRING = /(?:^|[\s{[(,:=>])[bur]?$/;
const BARE_KEY = /((?:[A-Za-z]{1,12} )?)([A-Za-z_][\w.-]*)["'*`\]]{0,2} {0,8}$/;
const SEPARATOR = /(?:=>|:=|[:=])(?:\*\*)?[ \t]*(?:\s*(?=["[{]))?`?/y;
const LITERAL = /-?\d[\d.eE+-]*(?=\s*(?:[,}\]]|$))/y;

interface Key {
  key: string;
  role: Role;
}

/** An open object, array or tuple. */
interface Frame extends Key {
  list: boolean;
  strings: number;
  /** What its `name` member, or the item before, calls the value. */
  named?: Key;
  /** A `value` member that came before any name. */
  unnamed?: (name: Key) => void;
}

const NO_KEY: Key = { key: '', role: 'plain' };

/**
 * Finds the secrets in JSON (depth 0), or in any text that a string of it holds. It follows quotes, brackets and keys
 * without needing them to be well formed, so it reads Python, YAML, shell lines and text that was cut alike.
 */
export function scan(text: string, rules: Rules, depth: number): Span[] {
  if (!rules.suspects(text)) return [];
  return depth > MAX_DEPTH ? [spanOf(text, 0)] : new Scan(text, rules, depth).run();
}

class Scan {
  private readonly spans: Span[] = [];
  private readonly frames: Frame[] = [];
  private frame: Frame = { ...NO_KEY, list: false, strings: 0 };
  /** The key whose value starts at `at`. */
  private pending = { ...NO_KEY, at: -1 };
  private lastString = { content: '', end: -1 };
  /** Where the text starts that no string or exempt value has taken. */
  private looseFrom = 0;

  constructor(
    private readonly text: string,
    private readonly rules: Rules,
    private readonly depth: number,
  ) {}

  run(): Span[] {
    const { text } = this;
    const marks = /["'{}[\]():=]/g;
    while (marks.test(text)) {
      const at = marks.lastIndex - 1;
      const mark = text[at] as string;
      if (mark === '"' || mark === "'") marks.lastIndex = this.string(at);
      else if (mark === ':' || mark === '=') marks.lastIndex = this.assignment(at);
      else if ('}])'.includes(mark)) this.frame = this.frames.pop() ?? this.frame;
      else {
        if (this.frames.length < MAX_FRAMES) this.frames.push(this.frame);
        const { key, role } = this.pending.at === at ? this.pending : this.frame.list ? this.frame : NO_KEY;
        this.frame = { key, role, list: mark !== '{', strings: 0 };
      }
    }
    this.loose(text.length);
    if (this.depth > 0) this.add(this.rules.known.find(text));
    return this.spans;
  }

  private add(spans: Iterable<Span>, offset = 0): void {
    for (const span of spans) this.spans.push({ ...span, start: span.start + offset, end: span.end + offset });
  }

  /** Reads the text outside strings, up to `end`. */
  private loose(end: number): void {
    const { rules, looseFrom } = this;
    if (this.depth === 0 || end <= looseFrom) return;
    const piece = this.text.slice(looseFrom, end);
    if (!rules.suspects(piece)) return;
    if (/\\["n/]/.test(piece)) this.add(asWritten(scan(unescaped(piece), rules, this.depth + 1), piece, looseFrom));
    this.add(shapesIn(piece, rules.roleOf), looseFrom);
    for (const pattern of rules.patterns) {
      for (const { indices } of piece.matchAll(pattern)) {
        const [start, stop] = indices?.groups?.secret ?? indices?.[0] ?? [0, 0];
        if (stop > start) this.add([spanOf(piece.slice(start, stop), start)], looseFrom);
      }
    }
  }

  private string(at: number): number {
    const { text, rules, frame, pending } = this;
    const before = text.slice(Math.max(0, at - 2), at);
    if (!OPENS_STRING.test(before)) return at + 1;
    const end = stringEnd(text, at);
    const written = text.slice(at + 1, end);
    const content = unescaped(written);
    const flag = /(?<!\S)--([\w-]+) $/.exec(before.endsWith(' ') ? text.slice(Math.max(0, at - 48), at) : '')?.[1];
    const keyed = pending.at === at || (pending.at === at - 1 && /[bur]$/.test(before));
    const under = keyed ? pending : flag ? this.keyOf(flag) : frame.list ? this.itemKey(content, end) : NO_KEY;
    const mask = ({ key, role }: Key): boolean => {
      const found = secretsIn(content, 0, role, key);
      this.add(asWritten(found, written, at + 1));
      return found.length > 0;
    };
    this.loose(at);
    this.looseFrom = end + 1;
    this.lastString = { content, end };
    if (keyed && /^(?:name|key|header|field|Name|Key)$/.test(under.key)) {
      frame.named = this.keyOf(content);
      frame.unnamed?.(frame.named);
      frame.unnamed = undefined;
    } else if (keyed && /^value$/i.test(under.key)) frame.unnamed = mask;
    const spared = under.role === 'exempt' || (under.role === 'paging' && isJwt(content));
    const owner = keyed && /^value$/i.test(under.key) ? (frame.role === 'secret' ? frame : frame.named) : under;
    if (spared) this.add(asWritten(rules.known.find(content), written, at + 1));
    else if (!mask(owner ?? under)) this.add(asWritten(scan(content, rules, this.depth + 1), written, at + 1));
    return end + 1;
  }

  private keyOf(key: string): Key {
    return { key, role: this.rules.roleOf(key) };
  }

  /** An item stands under its list's key, a flag before it, or the first of a pair such as a header's. */
  private itemKey(content: string, end: number): Key {
    const { frame, lastString, text } = this;
    const position = frame.strings++;
    if (/^\s{0,8}:/.test(text.slice(end + 1, end + 10))) return NO_KEY;
    if (frame.role !== 'plain' || position === 0) return frame;
    const isPair = position === 1 && this.frames.at(-1)?.list && /[\])]/.test(text[end + 1] ?? ']');
    const isFlag = /^--[\w-]+$/.test(lastString.content) && !content.startsWith('-');
    return isFlag || (isPair && looksRandom(content.replace(/^\w+ /, ''))) ? this.keyOf(lastString.content) : NO_KEY;
  }

  private assignment(at: number): number {
    const { text, lastString } = this;
    const quoted =
      lastString.end >= 0 &&
      (this.depth === 0 || (at - lastString.end < 10 && !text.slice(lastString.end + 1, at).trim()));
    SEPARATOR.lastIndex = at;
    const separator = SEPARATOR.exec(text)?.[0] ?? ':';
    let start = at + separator.length;
    if (quoted) while (text.charCodeAt(start) <= 0x20) start++;
    const named = quoted ? { ...this.keyOf(lastString.content), keyStart: at } : this.bareKey(at);
    if (!named || text[at + 1] === text[at]) return named ? at + 2 : at + 1;
    const inPaging = named.role === 'doubtful' && this.frame.role === 'paging';
    const assignment: Assignment = { ...named, role: inPaging ? 'paging' : named.role, separator, start };
    const { key, role } = assignment;
    this.pending = { key, role, at: start };
    if (role === 'plain' && (quoted || !isSignedParameter(text, assignment))) return start;
    if (/^(?:[bur]?["']|\[|\{|\\+")/.test(text.slice(start, start + 40))) return start;
    return quoted ? this.literal(assignment) : this.bare(assignment);
  }

  private bareKey(at: number): (Key & { keyStart: number }) | undefined {
    let from = at;
    while (from > 0 && at - from < 80 && /[\w."'*`\] -]/.test(this.text[from - 1] as string)) from--;
    const match = BARE_KEY.exec(this.text.slice(from, at));
    if (!match) return undefined;
    const [, wordBefore = '', last = ''] = match;
    const alone = this.keyOf(last);
    const both = this.keyOf(wordBefore + last);
    const spaced = both.role === 'paging' || (alone.role !== 'secret' && both.role === 'secret');
    return { ...(spaced ? both : alone), keyStart: from + match.index + (spaced ? 0 : wordBefore.length) };
  }

  /** A number under a quoted key becomes a string, so that the JSON around it stays valid. */
  private literal(assignment: Assignment): number {
    const { key, role, start } = assignment;
    LITERAL.lastIndex = start;
    const digits = LITERAL.exec(this.text)?.[0];
    if (digits) this.add(secretsIn(digits, start, role, key).map((span) => ({ ...span, quote: '"' })));
    return start;
  }

  private bare(assignment: Assignment): number {
    const { role, start } = assignment;
    if (role === 'exempt' || role === 'paging') {
      const word = /^[\w.-]*/.exec(this.text.slice(start, start + 8192))?.[0] ?? '';
      if (role === 'paging' && !isJwt(word)) return start;
      this.loose(start);
      this.looseFrom = start + word.length;
      return this.looseFrom;
    }
    const found = bareSecrets(this.text, assignment);
    this.add(found);
    return found.at(-1)?.end ?? start;
  }
}
