import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['dist', 'lib/drupe.mjs', 'lib/drupe.cjs'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
];
