// Drives the playground in Chromium and then in Firefox. CHROMIUM and FIREFOX may name the programs.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';

import axe from 'axe-core';

import { BROWSERS, SIZES, Visit, launch } from './playground-support.js';
import { drupe, example, hardClauses } from './support.js';

const WEATHER = 'A: rain\nA: rain → wet\nB: ¬wet';
const FOUR = 'A: p q\nA: p !q\nB: !p r\nB: !p !r\nB: s t';
/** `xz` of `A: packed` and `B: !packed`. */
const XZ = Buffer.from('/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAUQTogcGFja2VkCkI6ICFwYWNrZWQKAAAAAPixD/Azox99AAEtFS8LcW0ftvN9AQAAAAAEWVo=', 'base64');

const read = (name) => readFileSync(example(`explain/${name}.txt`), 'utf8');
const grouped = (clauses) => clauses.map((clause, index) => `${1 + (index % 2)}: ${clause.join(' ')}`).join('\n');
/** The page's text in the command line's signs. */
const plain = (text) => text.replaceAll('¬', '!').replaceAll('∨', '|').replaceAll('∧', '&').replace(/[ᴬᴮ]/g, '');

/** Steps to the end. Returns each step's sentence, and whether its node is in view, and how large. */
const walk = (visit, most = Infinity) => visit.page.evaluate((most) => {
  const steps = [];
  for (let isLast = false; !isLast && steps.length < (most ?? Infinity); document.querySelector('#next').click()) {
    const [frame, node] = ['#figure svg', '#figure .halo ~ .box'].map((selector) => document.querySelector(selector)?.getBoundingClientRect());
    const isInView = !node || (node.left >= frame.left && node.right <= frame.right && node.top >= frame.top && node.bottom <= Math.min(frame.bottom, innerHeight));
    const type = node ? 16 * document.querySelector('#figure .halo').getScreenCTM().a : null;
    steps.push({ text: document.querySelector('#sentence p')?.textContent, isInView, type, nodes: document.querySelectorAll('.node').length });
    isLast = document.querySelector('#next').getAttribute('aria-disabled') === 'true';
  }
  return steps;
}, Number.isFinite(most) ? most : null);

async function assertAccessible(visit) {
  await visit.page.evaluate(axe.source);
  const { violations } = await visit.page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }).then(({ violations }) => ({ violations: JSON.stringify(violations) })));
  assert.deepEqual(JSON.parse(violations).map(({ id, nodes }) => `${id}: ${nodes[0].target} ${nodes[0].failureSummary}`), []);
}

const TESTS = {
  async 'tells each system as the command line does, up to the three conditions'(visit) {
    for (const [name, system] of [['first', 'pudlak'], ['systems', 'gurfinkel-vizel'], ['sequence', 'decision-list']]) {
      const story = JSON.parse(drupe('explain', example(`explain/${name}.txt`), '--json', '--system', system));
      await visit.go({ clauses: read(name), system });
      assert.deepEqual((await walk(visit)).map(({ text }) => plain(text)), story.steps.map(({ text }) => text));
      assert.deepEqual((await visit.texts('#sentence li')).map(plain), story.formulas.map((formula, cut) => `I${cut + 1} = ${formula}`));
      assert.equal((await visit.texts('#working .holds')).length, 2 * story.formulas.length + 1);
    }
  },

  async 'shows the calculation, the owners, and two systems side by side'(visit) {
    await visit.go({ clauses: 'A: a p\nA: !a\nB: !p', minimize: 0, versus: 'dual-mcmillan', step: 'check' });
    assert.match(await visit.text('#owners'), /Local to A: aᴬ Shared: p Local to B: none/);
    assert.match(await visit.text('#sentence'), /McMillan ⇔ Dual McMillan/);
    await visit.page.keyboard.press('PageUp');
    await visit.page.keyboard.press('PageUp');
    const [one, other] = await visit.texts('.beside tbody tr:nth-child(2)');
    assert.match(one, /^C3 ¬p true p of B aᴬ I₁ ∧ I₂ p ∧ true = p/);
    assert.match(other, /^C3 ¬p p p of A aᴬ I₁ ∨ I₂ false ∨ p = p/);
    await visit.go({ clauses: read('systems'), versus: 'dual-mcmillan', step: 'check' });
    assert.match(await visit.text('#sentence'), /McMillan ⇒ Dual McMillan/);
  },

  async 'shows proofs and circuits before and after'(visit) {
    for (const [lesson, next, title] of [['minimizer', 'replay', 'the minimizer'], ['reordering', 'label', 'reordering']]) {
      await visit.go({ lesson, step: next });
      await visit.page.click('#back');
      assert.deepEqual(await visit.texts('.beside h2'), [`Before ${title}`, `After ${title}`]);
      assert.ok((await visit.texts('#second-figure .node')).length > 3);
      await visit.page.click('#circuits');
      assert.ok((await visit.texts('#second-figure .gate')).includes('I1'));
    }
  },

  async 'opens a link of the first release, where trim marks the core and drops the rest'(visit) {
    await visit.go('clauses=A%3A+p+q%0AA%3A+p+%21q%0AB%3A+%21p+r%0AB%3A+%21p+%21r%0AB%3A+s%C3%BC%C3%9F&proof=p+s%C3%BC%C3%9F%0Ap%0A0&system=pudlak&minimize=0');
    assert.equal(await visit.editorText('#proof'), 'p süß\np\n0');
    assert.deepEqual(await visit.page.$$eval('#system, #minimize', (menus) => menus.map(({ value }) => value)), ['pudlak', '0']);
    const names = (state) => visit.page.$$eval(`.node.${state}`, (nodes) => nodes.map((node) => node.dataset.name));
    await visit.page.click('#chapters :nth-child(3)');
    await visit.page.click('#back');
    assert.deepEqual(await names('dropped'), ['C5', 'L1']);
    assert.deepEqual(await names('marked'), ['C1', 'C2', 'C3', 'C4', 'L2', 'L3', 'U1']);
    await visit.page.click('#chapters :first-child');
    assert.deepEqual([await names('marked'), await visit.texts('.edge')], [[], []]);
  },

  async 'reads what textbooks write, and points at what it cannot read'(visit) {
    await visit.go({ clauses: WEATHER });
    await visit.paste('#clauses', 'A: (p ∨ q)(¬p v r)\nB: {{not q}, {¬r}}');
    assert.deepEqual(await visit.texts('#listing .formula'), ['p ∨ q', '¬p ∨ r', '¬q', '¬r']);
    assert.match(await visit.text('#listing .note'), /v is read as OR/);
    await visit.paste('#clauses', 'A: 𝑝\nB: 𝑝 → → <img/src=x>');
    assert.match(await visit.text('#error'), /^clauses:2: .*<img/);
    assert.equal(await visit.page.$('main img:not(.cm-widgetBuffer)'), null);
    await visit.paste('#clauses', 'A: 𝑝\nB: 𝑝 → ∧ q');
    assert.match(await visit.text('#error'), /^clauses:2: column 8: .*∧/);
    assert.deepEqual([await visit.text('.cm-lintRange-error'), await visit.isShown('#story')], ['∧', false]);
  },

  async 'names the first bad step of a proof, and helps with GCNF'(visit) {
    await visit.go({ clauses: FOUR, proof: 's t\nt\np\n0' });
    assert.match(await visit.text('#error'), /^proof:2: .*stalls at t = false and s = true.*RAT/);
    assert.equal(await visit.text('#proof .cm-lintRange-error'), 't');
    await visit.go({ clauses: 'p gcnf 2 4 2\n{1} 1 2 0\n{1} 1 -2 0\n{2} -1 2 0\n{2} -1 -2 0', proof: '1 -2 0\n1 0\n0' });
    assert.match(await visit.text('#proof-help'), /numbers that end in 0, such as 1 -2 0/);
    assert.ok(await visit.isShown('#story'));
  },

  async 'judges answers, and forgets verdicts with their problem'(visit) {
    await visit.go({ clauses: WEATHER });
    assert.match(await visit.answer('wet | (rain & !rain)'), /^Not yet.*equivalent.*forbidden/);
    assert.match(await visit.answer('true'), /wet = false.*Hint/);
    assert.match(await visit.answer('wet &'), /answer:1/);
    assert.match(await visit.answer('wet'), /^Right/);
    await visit.page.click('#comparison summary');
    await visit.paste('#clauses', '1: p\n2: p → q\n3: ¬q');
    assert.deepEqual([await visit.text('#verdict'), await visit.isShown('#tables')], ['', false]);
    assert.match(await visit.answer('I2 = q\nI1 = p'), /^Right/);
    await visit.go({ clauses: grouped(Array.from({ length: 60 }, (_, index) => [index + 1])), step: 999 });
    assert.equal((await visit.text('#sentence')).match(/= true/g).length, 60);
  },

  async 'every lesson has a solution that is right, and a hint for a wrong answer'(visit) {
    await visit.go();
    const lessons = await visit.page.$$eval('#lessons option', (options) => options.map(({ value }) => value));
    for (const lesson of lessons.slice(1)) {
      await visit.page.$eval('#next-lesson', (button) => button.click());
      await visit.settled();
      assert.ok(await visit.isShown('#story'), lesson);
      assert.match(await visit.answer({ drup: '0', trim: 'C1' }[lesson] ?? 'true'), /^Not yet.*Hint.*A way in/s, lesson);
      assert.match(await visit.answer(await visit.text('#solution-text')), /^Right/, lesson);
    }
    assert.equal((await visit.text('#lessons')).match(/✓/g).length, lessons.length - 1);
    await visit.page.$eval('#next', (button) => button.focus());
    await visit.page.keyboard.press('End');
    assert.match(await visit.text('#told'), /The machine is safe.*is an invariant/s);
    await visit.page.click('.rounds button');
    await visit.shows('#sentence', 'clauses in 2 groups');
  },

  async 'loses no work, and a link holds it all'(visit, another) {
    await visit.go({ clauses: read('first') });
    await visit.paste('#clauses', WEATHER);
    await visit.choose('#system', 'pudlak');
    for (const id of ['#next', '#next', '#theme']) await visit.page.click(id);
    await visit.answer('wet');
    const seen = async (visit) => [
      await visit.editorText('#clauses'),
      await visit.text('#counter'),
      ...(await visit.page.evaluate(() => ['#system', '#answer'].map((id) => document.querySelector(id).value).concat(document.documentElement.dataset.theme))),
    ];
    const [before, draft] = [await seen(visit), await visit.page.$eval('#sources', ({ value }) => value)];
    assert.match(before[1], /^3 /);
    await visit.reload();
    assert.deepEqual(await seen(visit), before);
    // As after a reload that overtakes the writing of the address.
    await visit.page.evaluate((hash) => history.replaceState(null, '', hash), `#${new URLSearchParams({ clauses: WEATHER })}`);
    await visit.reload();
    assert.deepEqual(await seen(visit), before);
    await visit.choose('#sources', 'example/first');
    assert.equal(await visit.editorText('#clauses'), read('first'));
    await visit.choose('#sources', draft);
    assert.deepEqual(await seen(visit), before);
    const student = await another();
    await student.go(await visit.page.evaluate(() => location.hash.slice(1)));
    assert.deepEqual(await seen(student), before);
  },

  async 'opens packed files and binary proofs, and keeps the text if it cannot'(visit) {
    await visit.go({ clauses: WEATHER });
    await visit.drop('#clauses .cm-content', 'broken.xz', XZ.subarray(0, 40));
    await visit.shows('#error', 'broken.xz');
    assert.equal(await visit.editorText('#clauses'), WEATHER);
    await visit.drop('#clauses .cm-content', 'packed.xz', XZ);
    await visit.shows('#listing', '¬packed');
    await visit.drop('main', 'four.gz', gzipSync('A: 1 2\nA: 1 -2\nB: -1 2\nB: -1 -2\n'));
    await visit.shows('#listing', '¬x1 ∨ ¬x2');
    await visit.drop('main', 'proof', [97, 2, 0, 97, 0]);
    await visit.shows('#proof', '1 0');
    await visit.settled();
    await visit.page.click('#next');
    assert.match(await visit.text('#sentence'), /given proof claims L1 \(x1\)/);
    await (await visit.page.$('#picker')).uploadFile(example('explain/pigeons.txt'));
    await visit.shows('#listing', 'c1 ∨ c2');
    assert.match(await visit.text('#sources'), /A: rain; A: rain → wet/);
  },

  async 'tries again when the module fails to load, and then works offline'(visit) {
    visit.host.refuses = (url) => url.endsWith('.wasm');
    await visit.go({ clauses: WEATHER });
    assert.match(await visit.text('#error'), /could not be loaded/);
    visit.host.refuses = () => false;
    await visit.page.click('#retry');
    await visit.shows('#sentence', '3 clauses');
    await visit.reload();
    await visit.page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    visit.host.refuses = () => true;
    await visit.reload();
    await visit.choose('#sources', 'example/circuit');
    assert.match(await visit.text('#owners'), /Shared: sum carry/);
  },

  async 'Stop ends a long run, and a proof of 2,000 steps is drawn a part at a time'(visit) {
    await visit.go({ clauses: WEATHER });
    await visit.drop('main', 'hard.txt', grouped(hardClauses()));
    await visit.shows('#listing', 'more');
    await visit.page.click('#stop');
    assert.equal(await visit.text('#status'), 'Stopped.');

    // Each lemma rules out one value of a counter's bits, or of a prefix of them.
    const bits = (value, length) => Array.from({ length }, (_, bit) => `${(value >> bit) & 1 ? '!' : ''}b${bit}`).join(' ');
    const lemmas = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1].flatMap((length) => Array.from({ length: 1 << length }, (_, value) => bits(value, length)));
    const clauses = Array.from({ length: 4 }, (_, value) => `${'AB'[value >> 1]}: ${bits(value, 2).replace('b0', 'b9').replace('b1', 'b10')}`);
    await visit.drop('main', 'counter.txt', [...clauses, `A: ${bits(0, 10)}`].join('\n'));
    await visit.shows('#listing', 'b10');
    await visit.drop('main', 'counter.drup', [...lemmas, '0'].join('\n'));
    await visit.page.waitForFunction(() => Number(document.querySelector('#slider').max) > 4000);
    await visit.page.click('#chapters :nth-child(2)');
    const steps = await walk(visit, 25);
    assert.ok(steps.length === 25 && steps.every(({ nodes, isInView }) => nodes > 0 && nodes < 40 && isInView));
  },

  async 'exports the graph as SVG and TikZ, with whole labels'(visit) {
    const names = ['first_long_name', 'second_long_name', 'third_long_name', 'fourth_long_name'];
    await visit.go({ clauses: `A: ${names.join(' ∧ ')}\nB: ¬(${names.join(' ∧ ')})`, step: 'check' });
    const label = (await visit.texts('.node:has(.halo) .label')).join('');
    assert.deepEqual(label.match(/\w+_name/g).sort(), names.toSorted());
    assert.match(await visit.saved('#save-svg'), /^<svg xmlns.*fill="rgb.*fourth_long_name.*<\/svg>$/s);
    assert.match(await visit.saved('#save-tikz'), /^\\begin\{tikzpicture\}.*\\textit\{fourth\\_long\\_name\}/s);
  },

  async 'keys and clickers step, even from a menu'(visit) {
    await visit.go({ clauses: WEATHER });
    await visit.page.focus('#system');
    for (const key of ['ArrowRight', 'PageDown', 'PageDown', 'ArrowLeft', 'l', 'ArrowDown']) await visit.page.keyboard.press(key);
    assert.match(await visit.text('#counter'), /^4 /);
    assert.deepEqual([await visit.page.$eval('#system', ({ value }) => value), await visit.isShown('#side')], ['mcmillan', false]);
    await visit.page.keyboard.press('Escape');
    assert.ok(await visit.isShown('#side'));

    await visit.page.setViewport(SIZES.projector);
    await visit.go({ clauses: read('pigeons'), step: 'check', lecture: 1, versus: 'pudlak' });
    for (const key of ['PageUp', 'PageUp']) await visit.page.keyboard.press(key);
    const [long, unseen] = [await visit.text('#counter'), []];
    while ((await visit.text('#counter')) === long && unseen.length < 20) {
      unseen.push(await visit.page.$eval('#told', (told) => told.scrollHeight - told.clientHeight - told.scrollTop));
      await visit.page.keyboard.press('PageDown');
    }
    assert.ok(unseen[0] > 100 && unseen.at(-1) < 15 && unseen.length < 20, `a clicker shows all of a long step: ${unseen}`);
  },

  async 'a page without a bundler loads the package, and each part at its first call'(visit) {
    const asked = [];
    visit.host.refuses = (url) => void (url.endsWith('.wasm') && asked.push(url));
    await visit.page.goto(new URL('/blank', visit.host.address).href);
    await visit.page.evaluate("import('/lib/index.js').then((drupe) => void (window.drupe = drupe))");
    assert.equal(await visit.page.evaluate(() => new window.drupe.Solver().solve().status), 'sat');
    assert.deepEqual(asked, ['/lib/drupe.wasm']);
    assert.deepEqual(await visit.page.evaluate(() => ['p', 'q'].map((name) => window.drupe.explain(`A: ${name}\nB: !${name}`).formulas[0])), ['p', 'q']);
    assert.deepEqual(asked, ['/lib/drupe.wasm', '/lib/explain.wasm']);
  },

  async 'is readable and accessible at each size'(visit) {
    for (const [size, leastType, fields] of [
      ['phone', 14, { lesson: 'mcmillan', theme: 'light' }],
      ['projector', 19, { clauses: read('pigeons'), lecture: 1, theme: 'dark' }],
      ['desktop', 14, { clauses: read('sequence'), theme: 'light' }],
    ]) {
      await visit.page.setViewport(SIZES[size]);
      await visit.go({ ...fields, step: 1 });
      await visit.page.$eval('#story', (story) => story.scrollIntoView({ block: 'nearest' }));
      const steps = (await walk(visit)).filter(({ type }) => type !== null);
      assert.ok(steps.length > 20);
      assert.deepEqual(steps.filter(({ isInView, type }) => !isInView || type < leastType - 0.01), [], size);
      await visit.page.$$eval('details', (all) => all.forEach((details) => (details.open = true)));
      await visit.page.$eval('#back', (button) => [button.click(), button.click()].length);
      assert.ok(await visit.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), size);
      await assertAccessible(visit);
    }
    await visit.answer('true\nfalse');
    await visit.page.click('#theme');
    await assertAccessible(visit);
    await visit.page.click('#to-glossary');
    await assertAccessible(visit);
  },
};

for (const [name, { executablePath }] of Object.entries(BROWSERS)) {
  const isMissing = !executablePath && !process.env.DRUPE_REQUIRE_TOOLS;
  describe(name, { skip: isMissing && `${name} is not installed` }, () => {
    let browser;
    before(async () => (browser = await launch(name)));
    after(() => browser?.close());
    for (const [title, run] of Object.entries(TESTS)) {
      test(title, async (context) => run(await Visit.start(browser, context), () => Visit.start(browser, context)));
    }
  });
}
