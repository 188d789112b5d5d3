export function validation() {}
