// The module that scripts/web generates from src/viewer/browser.rs.
export default function load(): Promise<unknown>;
export function start(query: string[], fragment: string[]): void;
export function openFile(name: string, bytes: Uint8Array): void;
export function runBenchmark(task: string, state: Uint8Array): void;
export function hear(news: string): void;
export function paste(text: string): void;
