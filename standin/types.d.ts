/** A command of the wire protocol. Its other fields depend on `ty`. */
type Command = { ty: string; [field: string]: any };

/** One revision: its command, time, user, number, session and request. */
type Row = [Command, number, string, number, string, number, ...unknown[]];

/** What the page hands to the loader. */
type Loaded = { revision: number; accessToken: string; commands: any[] };

/** What a session needs to know of its editor's commands. An edit is a command in the form that is applied and transformed. */
type Rules<Model, Edit> = {
  model: Model;
  flatten(commands: any[]): Edit[];
  transform(earlier: Edit[], later: Edit[]): Edit[][];
  /** Adds an edit to those that wait to be saved, unless it never is. */
  enqueue(queue: Edit[], edit: Edit): void;
  /** Returns the commands that a save holds. */
  write(edits: Edit[]): unknown[];
};

/** The page's settings for the editor, as page.go writes them. */
type Config = {
  docid: string; oui: string; name: string; quiet: boolean; minimal: boolean;
  editor: string; exportFormat: string; savingModule: string; blobBytes: number; resumableBytes: number;
};

interface Window {
  _docs_flag_initialData: Record<string, any>;
  _createKixApplication(sessionId: string, config: Config): void;
  KX_config: Config & { sessionId: string };
  KX_loader: {
    startLoad(revision: number, accessToken: string): void;
    loadModelChunk(chunk: Command[] | { chunk: Command[]; revision: number }): void;
    endLoad(): void;
  };
  KX_loaded: Promise<Loaded>;
  standin: object;
}
