import type { TestPage } from '@exoweb/browser-tests';

/** Puppeteer's page. */
export type Page = TestPage['puppeteer'];
/** Puppeteer's browser. */
export type Browser = ReturnType<Page['browser']>;
type Session = Awaited<ReturnType<Page['createCDPSession']>>;

type Export<App, Name extends keyof App> = Extract<App[Name], (...args: never[]) => unknown>;

/** A page as a viewer has it: with no probes, and on the profile's own caches. `App` is the module that drives it. */
export class BarePage<App> {
  readonly puppeteer: Page;
  readonly #script: string;

  private constructor(page: Page, script: string) {
    this.puppeteer = page;
    this.#script = script;
  }

  /** Opens `url` in a new tab. The caller must close it. */
  static async open<App>(browser: Browser, url: string, script: string): Promise<BarePage<App>> {
    const page = await openUnwatchedPage(browser);
    await page.goto(url);
    return new BarePage(page, script);
  }

  /** Calls an export of the module, with arguments that JSON can carry. It counts as a gesture, so sound may play. */
  call<Name extends keyof App & string>(
    name: Name,
    ...args: Parameters<Export<App, Name>>
  ): Promise<Awaited<ReturnType<Export<App, Name>>>> {
    const expression = `import('${this.#script}').then((app) => app.${name}(...${JSON.stringify(args)}))`;
    return this.puppeteer.evaluate(expression) as Promise<Awaited<ReturnType<Export<App, Name>>>>;
  }
}

/** Puppeteer would hold each new worker until it had attached to it, and have every request reported. */
async function openUnwatchedPage(browser: Browser): Promise<Page> {
  const root = await browser.target().createCDPSession();
  const sessions: Session[] = [];
  const collect = (session: Session): void => void sessions.push(session);
  root.connection()!.on('sessionattached', collect);
  const page = await browser.newPage();
  root.connection()!.off('sessionattached', collect);
  await root.detach();
  for (const session of sessions) {
    if (session.detached || (await session.send('Target.getTargetInfo')).targetInfo.type !== 'page') continue;
    await session.send('Target.setAutoAttach', { autoAttach: false, waitForDebuggerOnStart: false });
    await session.send('Network.disable');
  }
  return page;
}
