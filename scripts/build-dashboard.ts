import { build } from 'vite';

export async function buildDashboard(outDir: string): Promise<void> {
  await build({
    root: 'packages/dashboard',
    configFile: false,
    logLevel: 'warn',
    build: {
      outDir,
      emptyOutDir: true,
      reportCompressedSize: false,
      license: { fileName: 'assets/THIRD-PARTY-NOTICES.md' },
    },
  });
}
