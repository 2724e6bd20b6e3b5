import type { Edited } from "../../instrument/texts.ts";
import type { Sandbox } from "../../sandbox/sandbox.ts";

/** What the sandbox holds in place of the sources: `all` of them, but for one mutant's real text. */
export interface View {
  all: Map<string, Buffer>;
  edited?: Edited;
  /** The checksum of the mutant, whether it has a text or a switch. */
  checksum?: string;
}

export interface Views {
  show(view: View): void;
  showNoMutant(): void;
  /** The files that have been shown since the last `forget`. */
  files(): string[];
  /** Notes files that have changed in some other way. */
  noteChanged(files: string[]): void;
  /** The files that the worker has yet to be told have changed. */
  takeChanged(): string[];
  /** Call when the sandbox is reset. */
  forget(): void;
}

export function viewsOf(sandbox: Sandbox): Views {
  const onDisk = new Map<string, Buffer>();
  const changed = new Set<string>();
  let shown: View | undefined;
  const views: Views = {
    showNoMutant: () => shown && views.show({ all: shown.all }),
    show(view) {
      const files =
        shown?.all === view.all
          ? [shown, view].flatMap(({ edited }) => [...(edited?.texts.keys() ?? [])])
          : view.all.keys();
      for (const file of files) {
        const bytes = view.edited?.texts.get(file) ?? view.all.get(file);
        if (!bytes || onDisk.get(file)?.equals(bytes)) continue;
        sandbox.write(file, bytes);
        onDisk.set(file, bytes);
        changed.add(file);
      }
      if (view.checksum !== undefined) sandbox.meetMutant(view.checksum);
      shown = view;
    },
    files: () => [...onDisk.keys()],
    noteChanged: (files) => files.forEach((file) => changed.add(file)),
    takeChanged() {
      const files = [...changed];
      changed.clear();
      return files;
    },
    forget() {
      onDisk.clear();
      shown = undefined;
    },
  };
  return views;
}
