type Child = Node | string | undefined | false;

/** An element. Strings become text nodes, so nothing given here is ever read as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className.replace(/\S+/g, "rr-$&");
  element.append(...children.filter((child): child is Node | string => child !== undefined && child !== false));
  return element;
}

export function styled<T extends HTMLElement>(element: T, style: Partial<CSSStyleDeclaration>): T {
  Object.assign(element.style, style);
  return element;
}

export function svgPath(path: string, viewBox?: string): SVGSVGElement {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.appendChild(document.createElementNS(svg.namespaceURI, "path")).setAttribute("d", path);
  if (viewBox) svg.setAttribute("viewBox", viewBox);
  return svg;
}

/** `icon` is an SVG path on a 16-pixel square. */
export function iconButton(label: string, icon: string, action: () => void): HTMLButtonElement {
  const button = h("button", "button", svgPath(icon, "0 0 16 16"));
  return Object.assign(button, { type: "button", title: label, ariaLabel: label, onclick: action });
}
