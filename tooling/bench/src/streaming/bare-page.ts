import type { TestPage } from '@exoweb/browser-tests';

/** Puppeteer's page. */
export type Page = TestPage['puppeteer'];
/** Puppeteer's browser. */
export type Browser = ReturnType<Page['browser']>;
type Session = Awaited<ReturnType<Page['createCDPSession']>>;

/**
 * Opens a page as a viewer has it: with no probes, and on the profile's own caches. Puppeteer would hold each new worker
 * until it had attached to it, and have every request reported, so both are turned off.
 */
export async function openBarePage(browser: Browser): Promise<Page> {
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
