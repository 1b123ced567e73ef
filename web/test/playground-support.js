// Serves the built site, and drives it in a browser that is found on the path.

import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';

import puppeteer from 'puppeteer-core';

import { serveFile } from '../scripts/files.js';

export const SIZES = {
  phone: { width: 375, height: 667 },
  projector: { width: 1024, height: 768 },
  desktop: { width: 1440, height: 900 },
};

const find = (...names) =>
  process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);

/** Neither browser may go online by itself. */
export const BROWSERS = {
  chromium: {
    browser: 'chrome',
    executablePath: process.env.CHROMIUM ?? find('chromium', 'chromium-browser'),
    args: [
      ...['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking'],
      ...['--disable-component-update', '--disable-sync'],
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ],
  },
  firefox: {
    browser: 'firefox',
    executablePath: process.env.FIREFOX ?? find('firefox-esr', 'firefox'),
    extraPrefsFirefox: {
      'app.normandy.enabled': false,
      'app.update.enabled': false,
      'browser.region.network.url': '',
      'browser.safebrowsing.downloads.enabled': false,
      'datareporting.healthreport.uploadEnabled': false,
      'dom.push.connection.enabled': false,
      'extensions.systemAddon.update.enabled': false,
      'media.gmp-manager.updateEnabled': false,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
      'network.dns.disablePrefetch': true,
      'network.trr.mode': 5,
      'services.settings.server': 'data:,#remote-settings-dummy/v1',
      'toolkit.telemetry.enabled': false,
    },
  },
};

/** A loaded machine may take long over anything. No test depends on how long. */
const PATIENCE = 180_000;

export const launch = (name) => puppeteer.launch({ ...BROWSERS[name], timeout: PATIENCE, protocolTimeout: 2 * PATIENCE });

/**
 * A host of its own gives each test its own storage. The site is in a folder there, as on a course's
 * server, and the package beside it. Requests for which `refuses` holds get no answer.
 */
async function startHost(context) {
  const host = { refuses: () => false };
  const server = createServer((request, response) => {
    if (host.refuses(request.url)) request.socket.destroy();
    else if (request.url === '/blank') response.writeHead(200, { 'content-type': 'text/html' }).end('<!doctype html><title>Blank</title>');
    else if (request.url.startsWith('/lib/')) serveFile(request.url.replace('/lib/', '/'), response, 'lib');
    else serveFile(request.url.replace('/course/', '/'), response);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  context.after(() => server.close().closeAllConnections());
  return Object.assign(host, { address: `http://127.0.0.1:${server.address().port}/course/` });
}

/** The page, as its user sees it. The test fails if the page throws. */
export class Visit {
  static async start(browser, context, size = 'desktop') {
    const visit = Object.assign(new Visit(), { page: await browser.newPage(), host: await startHost(context) });
    const errors = [];
    visit.page.on('pageerror', (error) => errors.push(error));
    visit.page.setDefaultTimeout(PATIENCE);
    await visit.page.setViewport(SIZES[size]);
    context.after(async () => {
      await visit.page.close();
      assert.deepEqual(errors, []);
    });
    return visit;
  }

  /** Follows a link with these fields. */
  async go(fields = {}) {
    const hash = typeof fields === 'string' ? fields : new URLSearchParams(fields).toString();
    if (this.page.url().startsWith(this.host.address)) {
      await this.page.evaluate((hash) => new Promise((resolve) => {
        addEventListener('hashchange', () => resolve(), { once: true });
        location.hash = hash;
      }), hash);
    } else {
      await this.page.goto(`${this.host.address}#${hash}`);
    }
    await this.settled();
  }

  /** Waits for a story or an error. */
  settled() {
    return this.page.waitForSelector('body:has(#stop:disabled):has(#story:not(.stale)):has(:is(#story, #fault):not([hidden]))');
  }

  async reload() {
    await this.page.reload();
    await this.settled();
  }

  text(selector) {
    return this.page.$eval(selector, (element) => element.textContent);
  }

  texts(selector) {
    return this.page.$$eval(selector, (elements) => elements.map((element) => element.textContent));
  }

  isShown(selector) {
    return this.page.$eval(selector, (element) => element.checkVisibility());
  }

  /** Waits until an element holds these words. */
  async shows(selector, words) {
    await this.page.waitForFunction((selector, words) => document.querySelector(selector)?.textContent.includes(words), { polling: 50 }, selector, words);
  }

  async choose(selector, value) {
    await this.page.select(selector, value);
    await this.settled();
  }

  /** Pastes over all that an editor holds. */
  async paste(selector, text) {
    await this.page.focus(`${selector} .cm-content`);
    await this.page.keyboard.down('Control');
    await this.page.keyboard.press('a');
    await this.page.keyboard.up('Control');
    await this.page.evaluate((text) => document.execCommand('insertText', false, text), text);
    await this.shows(`${selector} .cm-content`, text.split('\n').at(-1));
    await this.settled();
  }

  async editorText(selector) {
    return (await this.texts(`${selector} .cm-line`)).join('\n');
  }

  async drop(selector, name, bytes) {
    await this.page.$eval(selector, (target, name, bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0))], name));
      target.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    }, name, Buffer.from(bytes).toString('base64'));
  }

  /** The verdict on an answer. */
  async answer(text) {
    await this.page.$eval('#answer', (field, text) => {
      field.value = text;
      field.dispatchEvent(new Event('input'));
      field.form.requestSubmit();
    }, text);
    await this.page.waitForSelector('#verdict p');
    return this.text('#verdict');
  }

  /** What a button offers to save. */
  saved(selector) {
    return this.page.$eval(selector, (button) => new Promise((resolve) => {
      HTMLAnchorElement.prototype.click = () => {};
      const create = URL.createObjectURL;
      URL.createObjectURL = (blob) => {
        URL.createObjectURL = create;
        resolve(blob.text());
        return '';
      };
      button.click();
    }));
  }
}
