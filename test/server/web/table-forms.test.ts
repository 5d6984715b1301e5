import fs from 'node:fs';
import { expect, test } from 'vitest';
import { describeInBrowser, openTab } from '../../support/browser.js';

const rows = '||id||n ||state||\r\n||a ||10||open ||\r\n||b ||9 ||done ||\r\n||c ||2 ||open ||\r\n';
const block = (name, body) => `{{{#!Table:${name}\n${body}\n}}}\n`;
const P = block('T', 'source_spec=Rows\nfield=state\npossible_values="""open\ndone"""\ncolors=done:green');

/** Opens a tab with scripts off, since no form may need them. */
async function open(pages, url = '/wiki/P') {
  const site = await openTab(pages, { context: { javaScriptEnabled: false } });
  const { tab, press } = site;
  await tab.goto(url);
  return {
    ...site,
    column: (name, within = tab) => within.locator(`td[data-column="${name}"]`).allTextContents(),
    choose: (name) => press('More').then(() => press(name)),
  };
}

describeInBrowser('table forms', () => {
  test('computed columns are shown from a macro and a URL, and are in no form', async () => {
    const pages = { P: '{{Table(Rows, compute=twice=n * 2, compute=top=max(n, 9))}}\n', Rows: rows };
    const { tab, column } = await open(pages, '/wiki/P?Table.compute=half=n/2');
    expect([await column('twice'), await column('top'), await column('half')]).toEqual([
      ['20', '18', '4'],
      ['10', '9', '9'],
      ['5', '4.5', '1'],
    ]);
    await tab.goto('/wiki/Rows?action=edit_table&compute=twice=n*2');
    expect(await tab.locator('thead th').allTextContents()).toEqual(['id', 'n', 'state', 'Remove']);
  });

  test('each table keeps its own order, filters and page in the URL', async () => {
    const { tab, press, column } = await open({ P: `${P}{{Table(Rows, limit=2)}}\n`, Rows: rows });
    const [first, second] = [0, 1].map((at) => tab.locator('.table').nth(at));
    await press('n', first);
    await tab.waitForURL(/T.sortby=n/);
    await press('Next', second);
    await tab.waitForURL(/offset=2/);
    expect([await column('n', first), await column('id', second)]).toEqual([['2', '9', '10'], ['c']]);
    await press('n', first);
    await first.locator('[aria-sort=descending]').waitFor();

    await press('Query', first);
    await first.getByLabel('Column', { exact: true }).selectOption('state');
    await first.getByLabel('Value').fill('OPEN');
    await first.getByLabel('Summary').selectOption('Sum of n');
    await first.getByRole('checkbox', { name: 'id' }).uncheck();
    await press('Apply', first);
    await tab.waitForURL(/T.filter/);
    expect([await column('n', first), await column('id', first), await column('id', second)]).toEqual([
      ['10', '2'],
      [],
      ['c'],
    ]);
    expect(await first.locator('.summary').textContent()).toContain('sum of n12');

    await press('More', first);
    const [download] = await Promise.all([tab.waitForEvent('download'), press('Download CSV', first)]);
    expect(fs.readFileSync(await download.path(), 'utf8')).toBe('\uFEFFn,state\r\n10,open\r\n2,open\r\n');
  });

  test('a form shows defaults beside the template, and enforces required and unique', async () => {
    const { tab, press, field, text } = await open({
      P: block('T', 'source_spec=r/*.json\nfield=key\nrequired=true\nunique=true\nfield=state\ndefault=new'),
      'r/template.json': '{"key": "", "state": "", "owner": "lab"}\n',
      'r/1.json': '{"key": "a", "state": "done", "owner": "qa"}\n',
    });
    await press('Add record');
    expect([await field('state').inputValue(), await field('owner').inputValue()]).toEqual(['new', 'lab']);
    expect(await tab.locator('[required]').getAttribute('name')).toBe('0.key');
    await field('key').fill('a');
    await press('Save');
    expect(await tab.locator('[aria-invalid] + .field-error').textContent()).toContain('must be unique');
    await field('key').fill('b');
    await press('Save');
    await tab.locator('td[data-column="key"]', { hasText: 'b' }).waitFor();
    expect(JSON.parse(text('r/2.json'))).toEqual({ key: 'b', state: 'new', owner: 'lab' });
  });

  test('records are added, edited and removed, and an error stands beside its field', async () => {
    const { tab, press, field, notice, text } = await open({ P, Rows: rows }, '/wiki/P?T.sortby=n');
    await press('Add record');
    await field('id').fill('d||e');
    await field('n').fill('1.50');
    await field('state').selectOption('done');
    await press('Save');
    expect(await tab.locator('[aria-invalid] + .field-error').textContent()).toContain('would split the cell');
    await field('id').fill('d');
    await press('Save');
    await notice('Added d.');
    expect(tab.url()).toContain('T.sortby=n');

    await press('Edit a');
    await field('state').selectOption('done');
    await press('Save');
    await press('Remove b');
    await press('Remove');
    await notice('Removed');
    expect(text('Rows')).toBe(
      '||id||n ||state||\r\n||a ||10||done ||\r\n||c ||2 ||open ||\r\n||d ||1.50 ||done ||\r\n',
    );
  });

  test('a form follows its row when rows shift, merges other cells, and asks about the same cell', async () => {
    const { tab, press, field, notice, text, save } = await open({
      P,
      Rows: '||id||n||m||\n||a||1||1||\n||b||2||2||\n',
    });
    await press('Edit b');
    await field('n').fill('5');
    save('Rows', '||id||n||m||\n||b||2||7||\n||z||0||0||\n');
    await press('Save');
    await notice('Changed');
    expect(text('Rows')).toBe('||id||n||m||\n||b||5||7||\n||z||0||0||\n');

    await press('Edit b');
    await field('n').fill('6');
    save('Rows', '||id||n||m||\n||b||8||9||\n');
    await press('Save');
    expect(await tab.locator('.field-error').textContent()).toContain('changed this to "8"');
    await press('Save');
    await notice('Changed');
    expect(text('Rows')).toBe('||id||n||m||\n||b||6||9||\n');
  });

  test('inputs follow the field types, and a new page starts from its template', async () => {
    const types =
      'field=Due\ntype=Date\nfield=Done\ntype=Checkbox\nfield=Size\ntype=Radio\npossible_values="""S\nL"""\nfield=Notes\ntype=TextArea';
    const { press, field, notice, text } = await open({
      P: block('T', `source_spec=Bug_.*\nmatch_spec=<tbwikidb>\n${types}`),
      Bug_template: '; Due:\n; Done: no\n; Size: S\n\n= Notes =\n',
      Bug_01: '; Due: soon\n; Done:\n; Size: XL\n\n= Notes =\nx\n',
    });
    await press('Add record');
    expect([await field('Due').getAttribute('type'), await field('S').isChecked()]).toEqual(['date', true]);
    await field('Due').fill('2027-01-31');
    await field('Done').check();
    await field('Notes').fill('one\ntwo');
    await press('Save');
    await notice('Added Bug_02');
    expect(text('Bug_02')).toBe('; Due: 2027-01-31\n; Done: yes\n; Size: S\n\n= Notes =\none\ntwo\n');

    // Values that do not fit their inputs come through untouched.
    await press('Edit Bug_01');
    await press('Save');
    await notice('Nothing changed');
  });

  test("a table's own forms are used, sanitised", async () => {
    const { tab, press, field, notice, text } = await open({
      P: block('T', 'source_spec=Rows\nedit_form="""<p>Row %(id)s: %(nField)s</p>%(SaveButton)s %(CancelButton)s"""'),
      Rows: '||id||n||\n||a||1||\n',
      RowsAddForm: '<h2 onclick="x()">New thing</h2><script>x()</script>%(idField)s %(SaveButton)s\n',
    });
    await press('Edit a');
    await tab.getByText('Row a:').waitFor();
    await field('n').fill('2');
    await press('Save');
    await press('Add record');
    expect(await tab.locator('.own-form').innerHTML()).toMatch(/^<h2>New thing<\/h2><input/);
    await field('id').fill('b');
    await press('Save');
    await notice('Added');
    expect(text('Rows')).toBe('||id||n||\n||a||2||\n||b|| ||\n');
  });

  test('a whole table is saved all or none, and JSON keeps its types', async () => {
    const json = '[\n  {"id": "a", "n": 1.10},\n  {"id": "b", "n": 2}\n]\n';
    const { tab, press, field, choose, notice, text } = await open({ P, Rows: rows, 'l.json': json });
    await choose('Edit all rows');
    await field('n of row 1').fill('11');
    await field('Remove row 2').check();
    await field('id of row 4').fill('d||');
    await press('Save all');
    expect(await tab.locator('[aria-invalid]').getAttribute('aria-label')).toBe('id of row 4');
    expect(text('Rows')).toBe(rows);
    await field('id of row 4').fill('d');
    await press('Save all');
    await notice('Added 1 record, changed 1 record, removed 1 record');
    expect(text('Rows')).toBe('||id||n ||state||\r\n||a ||11||open ||\r\n||c ||2 ||open ||\r\n||d ||  ||     ||\r\n');

    await tab.goto('/wiki/l.json');
    await choose('Edit all rows');
    await field('n of row 2').fill('3');
    await press('Save all');
    await notice('Changed');
    expect(text('l.json')).toBe(json.replace('2}', '3}'));
  });

  test('columns are added, renamed and removed, and CSV is uploaded', async () => {
    const { tab, press, field, choose, notice, text } = await open(
      { P: '||a||b||\n||1||2||\n' },
      '/wiki/P?Table.sortby=b',
    );
    await choose('Columns');
    await field('Name').fill('a');
    await press('Add column');
    expect(await tab.locator('#tb-name + .field-error').textContent()).toContain('already has');
    await field('Name').fill('c');
    await tab.getByLabel('Value in every record').fill('0');
    await press('Add column');
    await notice('Added the column c');
    await field('Name of a').fill('z');
    for (const name of ['Rename a', 'Remove b', 'Remove column']) await press(name);
    await notice('Removed the column b');
    expect(text('P')).toBe('||z||c||\n||1||0||\n');

    await press('Back to the table');
    await choose('Upload CSV');
    const upload = async (csv) => {
      await field('CSV file').setInputFiles({
        name: 'a.csv',
        mimeType: 'text/csv',
        buffer: Buffer.from(csv, 'latin1'),
      });
      await press('Preview');
    };
    await upload('z;nope\r\n1;2\r\n');
    expect(await tab.getByRole('alert').textContent()).toContain('no column "nope"');
    await press('Choose another file');
    await upload('z;c\r\n1;caf\xe9\r\n2;x\r\n');
    await field('For each line').selectOption('z');
    await press('Update the preview');
    await tab.getByText('This will add 1 record and change 1.').waitFor();
    await press('Upload');
    await notice('Added 1 record, changed 1 record');
    expect(text('P')).toBe('||z||c||\n||1||café||\n||2||x||\n');
  });
});
