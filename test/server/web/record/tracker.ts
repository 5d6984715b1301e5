export const fields = `{{{#Fields
source_spec=Bug_.*
match_spec=<tbwikidb>
field=Status
possible_values="""open
done"""
default=open
field=Board
refers_to=Lab#Data
field=Due
type=Date
field=Hours
type=Number
field=Notes
field=Cost
formula=Hours * 50
}}}
`;

export const bug = '; Summary:  Fan rattles\n; Status: open\n; Board: bbb\n; Hours: 2\n\n= Notes =\nIt is loud.\n';

export const tracker = {
  Bugs: `{{{#!Table:All\nconf=Schema#Fields\ncols=Summary:Status:Board\n}}}\n`,
  Schema: fields,
  Bug_1: bug,
  Lab: '{{{#!Table:Data\n||id ||title     ||\n||bbb||BeagleBone||\n||rpi||Raspberry ||\n}}}\n',
  Diary: 'See [[Bug_1]], and [[Bug_1]] again.\n',
};
