import { expect } from 'vitest';
import { axeViolations } from '../ui/open-view';
import { expectFilm, test } from './open-demo';

test('the feed goes from clip to clip by key and wheel, and times each', async ({ openPage, origin }) => {
  expect(await (await fetch(origin.url('/'))).text()).toContain('href="feed.html"');
  const page = await openPage();
  await page.puppeteer.setViewport({ width: 512, height: 424 });
  await page.puppeteer.goto(origin.url('/feed.html'));
  const swipe = async (act, fromSecond) => {
    await page.evaluate(() => void (document.querySelector('#timing').textContent = ''));
    await act();
    await page.waitFor(() => /^First frame in \d+ ms$/.test(document.querySelector('#timing').textContent));
    await expectFilm(page, fromSecond - 1, fromSecond + 2, '#stage');
  };
  await page.waitFor(() => document.querySelector('#timing').textContent);
  await page.puppeteer.click('#play');
  // The storyboard's pictures are whole frames.
  await page.evaluate(() => void (document.querySelector('#stage > *').style.objectFit = 'fill'));
  await swipe(() => page.puppeteer.keyboard.press('ArrowDown'), 14);
  await page.puppeteer.click('#preload');
  await page.puppeteer.mouse.move(256, 150);
  await swipe(() => page.puppeteer.mouse.wheel({ deltaY: 250 }), 8);
  expect(await axeViolations(page, 'html')).toEqual([]);
});
