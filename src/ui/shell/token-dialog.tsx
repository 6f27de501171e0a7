import { useState } from 'preact/hooks';
import { loadTypes } from '../api/catalog.ts';
import { Button } from '../controls/button.tsx';
import { Dialog } from '../controls/dialog.tsx';
import { Alert } from '../controls/notice.tsx';

interface TokenDialogProps {
  isSignedIn: boolean;
  /** Empty to sign out. */
  onToken(token: string): void;
  onClose(): void;
}

export function TokenDialog({ isSignedIn, onToken, onClose }: TokenDialogProps) {
  const [text, setText] = useState('');
  const [problem, setProblem] = useState('');
  const token = text.trim().replace(/^Bearer\s+/i, '');

  async function signIn() {
    if (!/^[!-~]+$/.test(token)) return setProblem('A token has no spaces and only ASCII characters.');
    await loadTypes(token).then(
      () => onToken(token),
      (error: Error) => setProblem(error.message),
    );
  }

  return (
    <Dialog title="Access token" onClose={onClose} onSubmit={signIn}>
      <p class="muted">
        Paste a bearer token from your identity provider or from <code>attrium token</code>. It is kept in
        this tab until you close it.
      </p>
      <input
        type="password"
        aria-label="Token"
        autocomplete="off"
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      {problem && <Alert>{problem}</Alert>}
      <div class="actions">
        {isSignedIn && <Button onClick={() => onToken('')}>Sign out</Button>}
        <span class="spacer" />
        <Button onClick={onClose}>Cancel</Button>
        <Button kind="primary" submit disabled={!token}>
          Sign in
        </Button>
      </div>
    </Dialog>
  );
}
