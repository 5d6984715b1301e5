import { allIn } from './dom.js';

/** The server gives times in UTC, since it does not know the reader's time zone. */
export function showLocalTimes(): void {
  for (const time of allIn<HTMLTimeElement>(document, 'time[datetime]')) {
    time.textContent = new Date(time.dateTime).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  }
}
