// Drives the playground in Chromium, found on the path or named by CHROMIUM.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { after, before, test } from 'node:test';

import { chromium } from 'playwright-core';

import { drupe, example, pigeons } from './support.js';

let server, browser, address;

before(async () => {
  server = spawn(process.execPath, [join(import.meta.dirname, '../scripts/serve.js')], { env: { PORT: '0' } });
  address = /http\S+/.exec(await once(server.stdout, 'data'))[0];
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium')).find(existsSync);
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath });
});

after(async () => {
  server.kill();
  await browser?.close();
});

/** Opens the page. The test fails if it throws, or asks for anything from elsewhere. */
async function open(context, { link = address, width = 1400 } = {}) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error));
  page.on('request', (request) => request.url().startsWith(address) || faults.push(request.url()));
  context.after(() => assert.deepEqual(faults, []));
  await page.goto(link);
  await page.locator('#story').waitFor();
  return page;
}

const settled = (page) => page.locator('#stop:disabled').waitFor();

async function run(page, clauses) {
  await page.fill('#clauses', clauses);
  await page.click('#run');
  await settled(page);
}

test('steps through each example as the command line tells it', async (context) => {
  const page = await open(context);
  for (const name of ['trim', 'minimize', 'systems', 'sequence', 'first']) {
    const story = JSON.parse(drupe('explain', example(`explain/${name}.txt`), '--json'));
    await page.selectOption('#example', name);
    await page.locator('#sentence', { hasText: story.steps[0].text }).waitFor();
    await page.locator('#counter', { hasText: `1 / ${story.steps.length}` }).waitFor();
    await page.focus('#next');
    for (const step of story.steps) {
      assert.equal(await page.textContent('#sentence'), step.text);
      await page.keyboard.press('ArrowRight');
    }
    assert.deepEqual(await page.locator('#details li').allTextContents(), story.formulas.map((formula, cut) => `I${cut + 1} = ${formula}`));
    assert.match(await page.locator('.node:has(.halo)').textContent(), /⊥/);
    await page.click('#back');
    assert.equal(await page.textContent('#sentence'), story.steps.at(-2).text);
  }
});

test('trim marks the core and drops the rest, and going back undoes that', async (context) => {
  const link = `${address}#${new URLSearchParams({ clauses: 'A: p q\nA: p !q\nB: !p r\nB: !p !r\nB: s', proof: 'p s\np\n0', minimize: 0 })}`;
  const page = await open(context, { link });
  const names = (state) => page.locator(`.node.${state}`).evaluateAll((nodes) => nodes.map((node) => node.dataset.name));
  await page.click('#stages >> text=replay');
  await page.click('#back');
  assert.deepEqual(await names('dropped'), ['C5', 'L1']);
  assert.deepEqual(await names('marked'), ['C1', 'C2', 'C3', 'C4', 'L2', 'U1', 'L3']);
  await page.click('#stages >> text=solve');
  assert.deepEqual([await names('marked'), await page.locator('.edge').count()], [[], 0]);
});

test('the link holds the input, and a guess is judged', async (context) => {
  const teacher = await open(context);
  await run(teacher, 'A: süß\nA: !süß wet\nB: !wet');
  await teacher.selectOption('#system', 'pudlak');
  const page = await open(context, { link: teacher.url() });
  assert.equal(await page.inputValue('#system'), 'pudlak');
  for (const [guess, verdict] of [['süß', 'not shared'], ['true', 'can be satisfied'], ['wet &', 'interpolant:1'], ['wet', 'Right']]) {
    await page.fill('#guess', guess);
    await page.click('#exercise button');
    await page.locator('#judgement', { hasText: verdict }).waitFor();
  }
  await page.click('#comparison summary');
  assert.match(await page.textContent('#tables tr.marked'), /^pudlakwet/);
});

test('a bad input gets its line, and markup stays text', async (context) => {
  const page = await open(context);
  await run(page, 'A: p\nB: <img/src=x/onerror=alert(1)>');
  assert.match(await page.textContent('#error'), /^clauses:2: .*<img/);
  assert.equal(await page.locator('img').count(), 0);
  assert.ok(await page.isHidden('#story'));
});

test('the stop button ends a long run, and a large dropped file gets a summary', async (context) => {
  const page = await open(context);
  await page.fill('#clauses', pigeons(14).map((clause, index) => `${1 + (index % 2)}: ${clause.join(' ')}`).join('\n'));
  await page.click('#run');
  await page.click('#stop');
  await page.locator('#status', { hasText: 'Stopped.' }).waitFor();

  const chain = Array.from({ length: 30_000 }, (_, index) => `${index < 15_000 ? 'A' : 'B'}: -${index + 1} ${index + 2}`);
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'chain.txt'));
    return transfer;
  }, [...chain, 'A: 1', 'B: -30001'].join('\n'));
  await page.dispatchEvent('#clauses', 'drop', { dataTransfer });
  await page.locator('#sentence', { hasText: '30002 clauses' }).waitFor();
  await page.click('#stages >> text=label');
  await page.click('#next');
  assert.equal(await page.textContent('#details'), 'I1 = x15001');
  assert.ok(await page.isHidden('#graph'));
});

test('fits a phone', async (context) => {
  const page = await open(context, { width: 360 });
  await page.click('#stages >> text=label');
  await page.click('#comparison summary');
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
