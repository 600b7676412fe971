// The command's flags import this file, so it imports nothing.
export interface ListenAddress {
  readonly host: string;
  /** 0 for any that is free. */
  readonly port: number;
}

const LOOPBACK = '127.0.0.1';
const ADDRESS = /^(?:(?:\[([^\]]*)\]|([\w.-]*)):)?(\d+)$/;

function isHost(text: string): boolean {
  // The resolver would read `0` or `10.1` as an address, and the first as every interface.
  if (!URL.canParse(`http://${text}`)) return false;
  const { hostname } = new URL(`http://${text}`);
  return !/^[\d.]+$/.test(hostname) || hostname === text;
}

/** `9100`, `:9100`, `HOST:9100` or `[::1]:9100`. Without a host, it is loopback. */
export function parseListen(text: string): ListenAddress {
  const [, bracketed, named = '', digits] = ADDRESS.exec(text) ?? [];
  if (digits === undefined)
    throw new Error('expected a port or HOST:PORT, such as `9100`, `0.0.0.0:9100` or `[::1]:9100`');
  const port = Number(digits);
  if (port > 65_535) throw new Error(`a port is at most 65535, not ${digits}`);
  const written = bracketed === undefined ? named || LOOPBACK : `[${bracketed}]`;
  if (!isHost(written)) throw new Error(`\`${written}\` is neither a host's name nor an IP address`);
  return { host: bracketed ?? written, port };
}

export function formatListen({ host, port }: ListenAddress): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}
