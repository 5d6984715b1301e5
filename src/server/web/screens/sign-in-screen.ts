import { attributes, html } from '../../../render/core/html.js';
import type { Form } from '../form.js';
import { actionUrl, backUrl } from '../urls.js';
import type { Action, Screen } from '../visit.js';
import { hiddenField } from '../widgets.js';

const tokenField = 'sign_in_token';

const unsent = (form: Form): [string, string][] => form.entries().filter(([name]) => name !== tokenField);

/**
 * A form that was posted after the session ended is kept in hidden fields, and is posted again once the user has signed
 * in.
 */
export function signInScreen(back: string, form: Form, error?: string): Screen {
  const kept = unsent(form);
  const invalid = attributes({ 'aria-invalid': !!error && 'true', 'aria-describedby': !!error && 'tb-token-error' });
  const body = html`<form class="card" method="post" action="${actionUrl('', 'sign_in', { back })}">
    <h1>Sign in</h1>
    <p class="hint">${kept.length > 0 ? 'What you entered is kept, and is sent when you have signed in.' : 'Use the token that the keeper of this wiki gave you.'}</p>
    ${kept.map(([name, value]) => hiddenField(name, value))}
    <div class="field"><label for="tb-token">Token</label>
      <input id="tb-token" type="password" name="${tokenField}" autocomplete="current-password" required autofocus${invalid}>
      ${error && html`<p class="field-error" id="tb-token-error" role="alert">${error}</p>`}
    </div>
    <div class="buttons"><button class="primary">Sign in</button></div>
  </form>`;
  return { title: 'Sign in', body, status: 401 };
}

export const signIn: Action = {
  needs: 'nothing',
  get: ({ url, form, access }) =>
    access.tokensOn ? { ...signInScreen(backUrl(url, '/'), form), status: 200 } : { redirect: backUrl(url, '/') },
  post({ url, form, access }) {
    const back = backUrl(url, '/');
    const secret = form.get(tokenField)?.trim() ?? '';
    const session = access.openSession(secret);
    if (session === undefined) {
      return signInScreen(back, form, 'This wiki has no such token. Of ROLE:NAME:SECRET, enter only the secret.');
    }
    const notice = `Signed in as ${access.callerFor(secret)?.name}.`;
    return { redirect: back, session, notice, repost: unsent(form).length > 0 };
  },
};

export const signOut: Action = {
  needs: 'nothing',
  post: () => ({ redirect: '/', session: null, notice: 'Signed out.' }),
};
