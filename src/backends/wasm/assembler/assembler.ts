// Writes the instructions of a module. Every value gets a local of its own, which the engine's
// optimiser turns into a register.
import {
  encodeModule,
  FIRST_SUBROUTINE,
  type FunctionBody,
  signedBytes,
  TYPES,
  unsignedBytes,
} from "./binary.js";

const OPCODES = {
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  branchIf: 0x0d,
  call: 0x10,
  get: 0x20,
  set: 0x21,
  load: 0x28,
  constant: 0x41,
};
const NO_RESULT = 0x40;
const ENTRY_PARAMETERS = 2;

/** The instruction with this number in the SIMD table. */
export function simd(number: number, ...immediates: number[]): number[] {
  return [0xfd, ...unsignedBytes(number), ...immediates];
}

/** One 32-bit integer, for addresses, counters and branches. */
export class Scalar {
  constructor(
    private readonly code: Assembler,
    readonly local: number,
  ) {}

  add = (other: Scalar | number): Scalar => this.combine(0x6a, other);
  and = (other: Scalar): Scalar => this.combine(0x71, other);
  or = (other: Scalar): Scalar => this.combine(0x72, other);
  shiftLeft = (other: Scalar): Scalar => this.combine(0x74, other);
  equals = (other: Scalar): Scalar => this.combine(0x46, other);
  isBelow = (other: Scalar | number): Scalar => this.combine(0x49, other);

  assign(other: Scalar): void {
    this.code.assign(this.local, other.local);
  }

  private combine(opcode: number, other: Scalar | number): Scalar {
    const { code } = this;
    const right = typeof other === "number" ? code.integer(other) : other;
    return code.scalar([opcode], this.local, right.local);
  }
}

export class Assembler {
  private readonly entry: FunctionBody = { locals: [], bytes: [] };
  private readonly subroutines: FunctionBody[] = [];
  private body = this.entry;
  /** The start of the memory, and the address in it of each vector of literals. */
  private readonly data: number[];
  private readonly literals = new Map<string, number>();

  /** The two parameters of the entry. */
  readonly parameters = [new Scalar(this, 0), new Scalar(this, 1)];

  /** The first `reservedWords` of the memory are the caller's. The literals follow them. */
  constructor(reservedWords: number) {
    this.data = Array<number>(4 * Math.ceil(reservedWords / 4)).fill(0);
  }

  /** The first address after the literals so far. */
  get dataEnd(): number {
    return 4 * this.data.length;
  }

  /** Applies an instruction to locals, and gives the local that holds its result. */
  apply(instruction: number[], operands: number[], type: number = TYPES.v128): number {
    const { locals } = this.body;
    const result = locals.push(type) - 1 + (this.body === this.entry ? ENTRY_PARAMETERS : 0);
    this.perform(instruction, operands);
    this.body.bytes.push(OPCODES.set, ...unsignedBytes(result));
    return result;
  }

  /** The same for an instruction without a result. */
  perform(instruction: number[], operands: number[] = []): void {
    const { bytes } = this.body;
    for (const operand of operands) bytes.push(OPCODES.get, ...unsignedBytes(operand));
    bytes.push(...instruction);
  }

  assign(target: number, source: number): void {
    this.perform([OPCODES.set, ...unsignedBytes(target)], [source]);
  }

  scalar(instruction: number[], ...operands: number[]): Scalar {
    return new Scalar(this, this.apply(instruction, operands, TYPES.i32));
  }

  integer(value: number): Scalar {
    return this.scalar([OPCODES.constant, ...signedBytes(value)]);
  }

  /** One of the reserved words. */
  reserved(word: number): Scalar {
    return this.scalar([OPCODES.constant, 0, OPCODES.load, 2, ...unsignedBytes(4 * word)]);
  }

  /** Two words, repeated to fill a vector. Loading them is quicker than V8's code for a constant. */
  literal(low: number, high = low): number {
    const key = `${low} ${high}`;
    if (!this.literals.has(key)) {
      this.literals.set(key, this.dataEnd);
      this.data.push(low, high, low, high);
    }
    const address = unsignedBytes(this.literals.get(key) as number);
    return this.apply([OPCODES.constant, 0, ...simd(0x00, 4, ...address)], []);
  }

  /** Calls the host's function with an index and two f64. */
  callHost(index: number, left: number, right: number): number {
    return this.apply([OPCODES.call, 0], [this.integer(index).local, left, right], TYPES.f64);
  }

  when(condition: Scalar, then: () => void, otherwise?: () => void): void {
    this.perform([OPCODES.if, NO_RESULT], [condition.local]);
    then();
    if (otherwise) this.perform([OPCODES.else]);
    otherwise?.();
    this.perform([OPCODES.end]);
  }

  /** Runs the body, and again for as long as it gives a value other than 0. */
  repeat(body: () => Scalar): void {
    this.perform([OPCODES.loop, NO_RESULT]);
    this.perform([OPCODES.branchIf, 0, OPCODES.end], [body().local]);
  }

  /** Puts code in a function of its own, which is compiled only if it runs. It can use no outer value. */
  subroutine(write: () => void): void {
    const caller = this.body;
    this.body = { locals: [], bytes: [] };
    const index = FIRST_SUBROUTINE + this.subroutines.push(this.body) - 1;
    write();
    this.body = caller;
    this.perform([OPCODES.call, ...unsignedBytes(index)]);
  }

  /** Ends the entry with its result. */
  finish(result: Scalar, memoryBytes: number): Uint8Array {
    this.perform([], [result.local]);
    const data = new Uint8Array(Int32Array.from(this.data).buffer);
    return encodeModule({ entry: this.entry, subroutines: this.subroutines, data, memoryBytes });
  }
}
