// An AudioWorklet's globals, which TypeScript's own libraries lack.

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare const currentFrame: number;
declare const sampleRate: number;
declare function registerProcessor(
  name: string,
  type: new (options: never) => AudioWorkletProcessor,
): void;
