/** Told, as long work goes on, how many of its pages are done. */
export type Progress = (done: number, total: number) => void;
