/** A command of the wire protocol. Its other fields depend on `ty`. */
type Command = { ty: string; [field: string]: any };

/** One revision: its command, time, user, number, session and request. */
type Row = [Command, number, string, number, string, number, ...unknown[]];

/** What the page hands to the loader. */
type Loaded = { revision: number; accessToken: string; commands: Command[] };

/** The page's settings for the editor, as page.go writes them. */
type Config = {
  docid: string; oui: string; name: string; quiet: boolean; minimal: boolean;
  savingModule: string; blobBytes: number; resumableBytes: number;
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
