/** `%(Name)s`, which TBWiki's pages also write as `%%(Name)s`; or `%%`, which stands for `%`. */
export const slots = /%%?\(([^()\n]{1,200})\)s|%%/g;

/** A slot for which `fill` has nothing stays as it is written, where its author will see it. */
export const fillSlots = (template: string, fill: (name: string) => string | undefined): string =>
  template.replace(slots, (slot, name: string | undefined) => (name === undefined ? '%' : (fill(name) ?? slot)));
