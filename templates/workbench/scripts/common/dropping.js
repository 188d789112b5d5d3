// Getting files and folders from the user, dropped or picked. Each comes as { file, name }.

import { button } from "./controls.js";
import { h, icon } from "./dom.js";
import { attempt } from "./parts.js";

const LITTER =
  /(^|\/)((eh)?thumbs\.db|desktop\.ini|__macosx|@eadir|~\$[^/]*|\.(ds_store|localized|directory|git\w*|svn|_[^/]*))(\/|$)/i;

export function dropZone(title, about, take, { files = true, folders = true } = {}) {
  const place = h("div.place");
  const receive = (found) =>
    attempt(place, async () => {
      const chosen = (await found).filter(({ name }) => !LITTER.test(name));
      if (!chosen.length) throw new Error("There are no files in that. Choose another folder.");
      await take(chosen.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true })));
    });
  const zone = h(
    "div.drop",
    icon("upload"),
    h("div", h("b", title), h("p", about)),
    h(
      "div.row",
      files && picker("Choose files", receive, { multiple: true }),
      folders && picker("Choose a folder", receive, { webkitdirectory: true }),
    ),
  );
  zone.ondragover = () => zone.classList.add("over");
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    zone.classList.remove("over");
    receive(dropped(event.dataTransfer));
  };
  return h("div.stack", zone, place);
}

export function picker(label, take, attributes, look) {
  const chooser = h("input", { type: "file", hidden: true, ...attributes });
  chooser.onchange = () => {
    const files = [...chooser.files];
    chooser.value = "";
    take(files.map((file) => ({ file, name: file.webkitRelativePath || file.name })));
  };
  return [button(label, () => chooser.click(), look), chooser];
}

async function dropped(transfer) {
  // The items are gone once the event has ended, so all are taken before the first wait.
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const found = items.map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? within(entry) : { file, name: file.name };
  });
  return (await Promise.all(found)).flat();
}

async function within(entry) {
  if (entry.isFile) {
    return [{ file: await new Promise(entry.file.bind(entry)), name: entry.fullPath.slice(1) }];
  }
  const reader = entry.createReader();
  const found = [];
  // A reader gives a folder's entries a hundred at a time.
  while (true) {
    const entries = await new Promise(reader.readEntries.bind(reader));
    if (!entries.length) return found;
    for (const each of entries) found.push(...(await within(each)));
  }
}
