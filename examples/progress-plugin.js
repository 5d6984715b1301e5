// A plugin with one processor and one macro. Load it with: tbitems serve --plugin examples/progress-plugin.js

export const processors = {
  /**
   * Shows how many records of a list have a given value:
   *
   *     {{{#!Progress
   *     list=Lab#Data
   *     column=status
   *     value=idle
   *     }}}
   */
  Progress: {
    async render(call) {
      const { matching, total } = await count(call);
      return call.html`<p><progress max="${total}" value="${matching}"></progress>
        ${matching} of ${total} are ${call.config.value}</p>`;
    },
    evaluate: count,
  },
};

export const macros = {
  /** `{{Count(Lab#Data)}}` is the number of rows in that item. */
  Count: {
    async render({ wiki, item, args }) {
      const list = await wiki.item(args, { from: item.pageName });
      return list.childCount;
    },
  },
};

async function count({ wiki, item, config }) {
  if (!config.list || !config.column) throw new Error('it needs list= and column=');
  const list = await wiki.item(config.list, { from: item.pageName });
  const records = list.contentToData();
  return { matching: records.filter((record) => record[config.column] === config.value).length, total: records.length };
}
