/** The files that the user drops on the page, with those in any folder among them. */

export interface ChosenFile {
  /** With the folders that it lies in. */
  name: string;
  file: File;
  /** Whether the user chose this very file, and not its folder. */
  isNamed: boolean;
}

/** What the command takes from a folder. */
const RESOURCE_ENDING = /\.(json|xml|ndjson|jsonl)(\.gz)?$/i;

export function chosen(file: File): ChosenFile {
  return { name: file.name, file, isNamed: true };
}

/** It must be called during the event, after which the browser empties `transfer`. */
export async function droppedFiles(transfer: DataTransfer): Promise<ChosenFile[]> {
  const items = [...transfer.items].filter(({ kind }) => kind === "file");
  const lists = items.map(async (item): Promise<ChosenFile[]> => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesIn(entry);
    return file ? [chosen(file)] : [];
  });
  return (await Promise.all(lists)).flat();
}

async function filesIn(entry: FileSystemEntry): Promise<ChosenFile[]> {
  if (entry.isFile) {
    if (!RESOURCE_ENDING.test(entry.name)) return [];
    const file = await new Promise<File>((resolve, reject) => {
      (entry as FileSystemFileEntry).file(resolve, reject);
    });
    return [{ name: entry.fullPath.slice(1), file, isNamed: false }];
  }
  const children = await childrenOf(entry as FileSystemDirectoryEntry);
  const visible = children.filter(({ name }) => !name.startsWith(".") && name !== "node_modules");
  visible.sort((one, other) => one.name.localeCompare(other.name, "en"));
  return (await Promise.all(visible.map(filesIn))).flat();
}

/** A reader gives at most a hundred at a time. */
async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const children: FileSystemEntry[] = [];
  for (;;) {
    const more = await new Promise<FileSystemEntry[]>((resolve, reject) => {
      reader.readEntries(resolve, reject);
    });
    if (more.length === 0) return children;
    children.push(...more);
  }
}
