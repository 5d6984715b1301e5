import { errorStatus, WikiError } from '../../../../errors.js';
import type { TableAction } from '../../../../tables/index.js';
import type { Screen, WebReply } from '../../visit.js';
import type { TableVisit } from '../table-address.js';

/** Makes an action and returns to `next`, or shows the refusal on the screen that it came from. */
export async function submitAction(
  table: TableVisit,
  action: TableAction,
  next: string,
  screen: (error: WikiError) => Screen | Promise<Screen>,
): Promise<WebReply> {
  try {
    const { message, revision } = await table.act(action);
    return { redirect: next, notice: { text: message, revision } };
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    return { ...(await screen(error)), status: errorStatus[error.code] };
  }
}
