/** What the rules know of one server's recorded calls. */
export interface ServerTraffic {
  calls: number;
}
