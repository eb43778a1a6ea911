/** A command of the wire protocol. Its other fields depend on `ty`. */
type Command = { ty: string; [field: string]: any };

/** One revision: its command, time, user, number, session and request. */
type Row = [Command, number, string, number, string, number, ...unknown[]];

interface Window {
  KX_loader: {
    startLoad(revision: number): void;
    loadModelChunk(chunk: Command[] | { chunk: Command[]; revision: number }): void;
    endLoad(): void;
  };
  KX_loaded: Promise<{ revision: number; commands: Command[] }>;
  standin: object;
}
