import { fileURLToPath } from 'node:url';
import webpack from 'webpack';

const config = {
  mode: 'production',
  context: fileURLToPath(new URL('.', import.meta.url)),
  entry: ['./src/main.js', './src/index.html'],
  experiments: { asyncWebAssembly: true },
  performance: false,
  // Only the kernel needs a rule: Clearbound loads as it is.
  module: {
    rules: [
      {
        test: /assembly.*\.ts$/,
        type: 'webassembly/async',
        loader: 'as-loader',
        options: { enable: ['simd'], runtime: 'stub' },
      },
      { test: /\.html$/, type: 'asset/resource', generator: { filename: '[name][ext]' } },
    ],
  },
};

webpack(config, (error, stats) => {
  console.log(error ?? stats.toString('minimal'));
  process.exitCode = error || stats.hasErrors() ? 1 : 0;
});
