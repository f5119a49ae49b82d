// A zip archive as a folder. A file is unpacked only when it is read, and only into memory.
import { type UnzipFileFilter, type Unzipped, unzipSync } from "fflate";
import { ModelError } from "../../model/errors.js";
import { didYouMean } from "../../model/wording.js";
import { plainSigns } from "../decode-text.js";
import { type Folder, pathOf, sizeComplaint } from "../model-files.js";

/** Names are compared as the XML reader leaves them. macOS stores an accent apart from its letter. */
export function keyOf(path: string): string {
  return plainSigns(path).normalize();
}

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
    return entry;
  });
  return ~bytes.reduce((sum, byte) => table[(sum ^ byte) & 255] ^ (sum >>> 8), -1);
}

export class Zip implements Folder {
  /** The stored name of each file, by its path. */
  readonly names = new Map<string, string>();

  constructor(
    private readonly bytes: Uint8Array,
    readonly fileName = "archive",
  ) {
    this.unzip(({ name }) => {
      const path = pathOf(name);
      // Folders, hidden files and the resource forks of macOS are left out.
      if (path && !/(^|\/)\./.test(path) && !/[\\/]$/.test(name)) this.names.set(keyOf(path), name);
      return false;
    });
  }

  nameOf(path: string): string {
    return `${this.fileName}/${path}`;
  }

  read(path: string, room: number): Uint8Array {
    const wanted = this.names.get(keyOf(path));
    if (wanted === undefined) {
      const suggestion = didYouMean(path, this.names.keys()) || " Add it, or unpack the model.";
      throw new ModelError(`${this.fileName} does not hold the file "${path}".${suggestion}`);
    }
    // fflate unpacks no more than the size that an entry declares.
    const content = this.unzip(({ name, size, originalSize }) => {
      if (name === wanted) room -= Math.max(size, originalSize);
      return name === wanted && room >= 0;
    })[wanted];
    if (room < 0) throw new ModelError(sizeComplaint);
    if (!this.listsChecksum(crc32(content))) throw this.damaged();
    return content;
  }

  private unzip(filter: UnzipFileFilter): Unzipped {
    try {
      return unzipSync(this.bytes, {
        filter,
        filenameDecoder: (name) => new TextDecoder().decode(name),
      });
    } catch {
      throw this.damaged();
    }
  }

  /** fflate checks no CRC. Each stands 16 bytes into an entry of the directory at the end. */
  private listsChecksum(sum: number): boolean {
    const { buffer, byteOffset, length } = this.bytes;
    const view = new DataView(buffer, byteOffset, length);
    for (let at = length - 20; at >= 0; at--) {
      if (view.getInt32(at) === 0x504b0102 && view.getInt32(at + 16, true) === sum) return true;
    }
    return false;
  }

  private damaged(): ModelError {
    return new ModelError(
      `${this.fileName} is a zip archive, but damaged, encrypted or packed by another method ` +
        `than deflate. Get it again, or unpack it.`,
    );
  }
}
