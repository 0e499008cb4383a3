/**
 * Reports how long this thread takes over each message on a MessagePort, from reading it to the end of the microtasks
 * that its listener leaves. Call it before anything listens.
 */
export function timeMessages(report: (message: Record<string, unknown>, durationMs: number) => void): void {
  MessagePort.prototype.addEventListener = function (
    this: MessagePort,
    ...args: Parameters<EventTarget['addEventListener']>
  ): void {
    const add: EventTarget['addEventListener'] = (...each) => EventTarget.prototype.addEventListener.apply(this, each);
    if (args[0] !== 'message') return add(...args);
    let startMs = 0;
    add('message', () => (startMs = performance.now()));
    add(...args);
    add('message', (event) =>
      report((event as MessageEvent<Record<string, unknown>>).data, performance.now() - startMs),
    );
  };
}
