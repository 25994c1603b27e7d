import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { BrowserRouter, Route, Routes } from 'react-router';
import { queryClient } from './api/queries.ts';
import { LinkPage } from './pages/link.tsx';
import { NotFoundPage } from './pages/not-found.tsx';
import { RepositoriesPage } from './pages/repositories.tsx';
import { RepositoryPage } from './pages/repository.tsx';
import { SignInPage } from './pages/sign-in.tsx';
import { Frame } from './parts/frame.tsx';

createRoot(document.getElementById('app') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <BrowserRouter>
        <Routes>
          <Route element={<Frame />}>
            <Route index element={<RepositoriesPage />} />
            <Route path="-/sign-in" element={<SignInPage />} />
            <Route path="-/link" element={<LinkPage />} />
            <Route path="-/:unknown" element={<NotFoundPage />} />
            <Route path=":owner/:name" element={<RepositoryPage />} />
            <Route path=":owner/:name/at/:rev/*" element={<RepositoryPage />} />
            <Route path="*" element={<NotFoundPage />} />
          </Route>
        </Routes>
      </BrowserRouter>
    </QueryClientProvider>
  </StrictMode>,
);
