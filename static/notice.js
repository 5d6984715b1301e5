/** Shows a message where the server puts its own, and has it read out. */
export function notify(message) {
  const line = document.createElement('p');
  line.textContent = message;
  document.getElementById('tb-notice').replaceChildren(line);
}
