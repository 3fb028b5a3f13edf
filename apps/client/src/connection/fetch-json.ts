export async function fetchJson<Body>(path: string): Promise<Body> {
  const response = await fetch(path);
  if (!response.ok) throw new Error(response.statusText);
  return (await response.json()) as Body;
}
