import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import logo from './logo.svg';

/** `link` names the date too, so that it shows the same when later scenes have come. */
export function Header({ link }: { link: string }): JSX.Element {
  const [copied, setCopied] = useState<string>();
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(link);
      setCopied(link);
    } catch {
      prompt('Copy this link:', link);
    }
  }
  return (
    <header>
      <img src={logo} alt="" width="20" height="20" />
      <h1>verdigrid</h1>
      <button type="button" onClick={copy} aria-live="polite">
        {copied === link ? 'Link copied' : 'Copy link'}
      </button>
    </header>
  );
}
