import type { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { keyName, keyNameAsText } from '../../core/notation/path.js';
import { isReferenceTag } from '../../core/references/tags.js';
import { describeTag, Tag } from '../../core/tags/registry.js';
import { Info, Initial, Kind } from '../../core/wire/constants.js';
import { headLength, readArgument } from '../../core/wire/head.js';
import { describeKind } from '../../core/wire/kinds.js';
import { itemEnd, scannerAt } from '../../core/wire/scanner.js';
import type { Mode } from '../mode.js';
import type { ContainerSyntax, OpenContainer } from '../streaming.js';
import { CborFramer } from './framer.js';

export class CborContainers extends CborFramer implements ContainerSyntax {
  constructor(readonly mode: Mode) {
    // Shared values are numbered through the whole document, and each item of a sequence would start at 0.
    super(mode.limits, (tag) => {
      if (tag === Tag.SharedReference) this.#refuseReference(tag);
    });
  }

  open(input: Source): OpenContainer | string | undefined {
    for (;;) {
      const info = input.at(this.position) & Initial.InfoMask;
      const isReserved = info > Info.EightBytes && info < Info.Indefinite;
      if (this.position >= input.end || (!isReserved && this.position + headLength(info) > input.end))
        return undefined;
      const major: Kind = input.at(this.position) >> 5;
      if (major === Kind.Bytes || major === Kind.Text) return describeKind(major);
      const { kind, contentStart } = scannerAt(input, this.position, this.limits);
      if (kind < Kind.Array || kind > Kind.Tag) return describeKind(kind);
      const argument = info === Info.Indefinite ? Infinity : readArgument(input.view, this.position, info);
      if (kind === Kind.Tag && isReferenceTag(argument)) this.#refuseReference(argument);
      this.position = contentStart;
      if (kind !== Kind.Tag) return { isMap: kind === Kind.Map, size: argument, count: 0 };
    }
  }

  hasNext(input: Source, container: OpenContainer): boolean | undefined {
    if (container.size === Infinity) {
      if (this.position === input.end) return undefined;
      if (input.at(this.position) === Initial.Break) {
        this.position++;
        return false;
      }
    }
    return container.count < container.size && ++container.count > 0;
  }

  passItem(input: Source): boolean {
    return this.advance(input);
  }

  passColon(): boolean {
    return true;
  }

  nameOf(key: Source): string | undefined {
    this.check(key);
    return (this.mode.bytes === 'text' ? keyNameAsText : keyName)(key, key.start, this.limits);
  }

  check(item: Source): void {
    itemEnd(item, item.start, this.limits);
  }

  expectEnd({ end }: Source): void {
    if (this.position < end)
      throw new TagwireError('trailing-bytes', 'More bytes follow the first item.', {
        offset: this.position,
      });
  }

  #refuseReference(tag: number): void {
    if (this.mode.expand === 'never') return;
    throw new TagwireError(
      'cannot-expand',
      `The elements cannot be taken apart as they arrive, because of tag ${describeTag(tag)}.`,
      {
        offset: this.position,
        hint: 'Without stream=true, the references are expanded first.',
      },
    );
  }
}
