import js from '@eslint/js';

export default [
    js.configs.recommended,
    {
        languageOptions: {globals: {console: 'readonly', global: 'readonly'}},
        rules: {'no-unused-vars': ['error', {argsIgnorePattern: '^_', caughtErrorsIgnorePattern: '^_'}]},
    },
];
